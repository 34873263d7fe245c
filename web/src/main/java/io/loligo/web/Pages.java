package io.loligo.web;

import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.javalin.http.Context;
import io.loligo.facets.Words;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Fills the templates from the store. */
final class Pages {
    private static final int MOST_RUNS = 200;

    private final TemplateEngine templates = TemplateEngine.createPrecompiled(ContentType.Html);
    private final Store store;

    Pages(Store store) {
        this.store = store;
    }

    void runs(Context request) {
        render(request, "runs", Map.of("runs", store.runs().newest(MOST_RUNS)));
    }

    void run(Context request) {
        StoredRun run = runOf(request);
        render(request, "run", Map.of("run", run, "jobs", store.jobs().of(run.name())));
    }

    void job(Context request) {
        StoredJob job = jobOf(request);
        render(
                request,
                "job",
                Map.of(
                        "run",
                        runOf(request),
                        "job",
                        job,
                        "machines",
                        store.machines().of(job.run(), job.id())));
    }

    /** The log from the byte {@code from} on, or its end. The headers say where the text starts and stops. */
    void log(Context request) throws IOException {
        StoredJob job = jobOf(request);
        Path file = new RunArchive(runOf(request).archive()).job(job.id()).resolve(JobArchive.LOG);
        Optional<Long> from = Optional.ofNullable(request.queryParam("from")).map(Pages::offset);
        LogWindow window = from.isPresent() ? LogWindow.from(file, from.get()) : LogWindow.last(file);
        request.header("Loligo-Start", Long.toString(window.start()));
        request.header("Loligo-End", Long.toString(window.end()));
        request.header("Loligo-State", window.end() < window.size() ? "more" : job.closed() ? "complete" : "open");
        request.contentType("text/plain; charset=utf-8").result(window.text());
    }

    void refusal(Refusal refusal, Context request) {
        render(request.status(refusal.status), "refusal", Map.of("message", Words.cause(refusal)));
    }

    private static long offset(String text) {
        if (!text.matches("[0-9]{1,18}")) {
            throw new Refusal(400, "'from' must be a number of bytes.");
        }
        return Long.parseLong(text);
    }

    private StoredRun runOf(Context request) {
        String name = request.pathParam("run");
        return store.runs().named(name).orElseThrow(() -> new Refusal(404, "There is no run " + name + "."));
    }

    private StoredJob jobOf(Context request) {
        String id = request.pathParam("job");
        return Optional.of(id)
                .filter(digits -> digits.matches("[0-9]{1,9}"))
                .flatMap(digits -> store.jobs().get(request.pathParam("run"), Integer.parseInt(digits)))
                .orElseThrow(() -> new Refusal(404, "The run " + request.pathParam("run") + " has no job " + id + "."));
    }

    private void render(Context request, String template, Map<String, Object> values) {
        StringOutput page = new StringOutput();
        templates.render(template + ".jte", values, page);
        request.header("Cache-Control", "no-store")
                .contentType("text/html; charset=utf-8")
                .result(page.toString());
    }
}
