package io.loligo.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The pages' data as JSON. See docs/api.md. */
record Api(Store store, Lookup lookup) {
    private static final int RUNS_PER_PAGE = 100;

    record RunDetails(@JsonUnwrapped ResultsJson.RunResults results, List<Provisioner.Usage> quota) {}

    record JobDetails(
            @JsonUnwrapped ResultsJson.JobResult job,
            Mapping config,
            List<ResultsJson.TaskResult> tasks,
            List<ResultsJson.MachineEntry> machines,
            List<FileEntry> files) {}

    record FileEntry(String path, long bytes) {}

    record LogPart(long start, long end, long size, boolean complete, List<LogLine> lines) {}

    record LogLine(long offset, String text) {}

    void serve(RoutesConfig routes) {
        routes.get(
                "/api/runs",
                request -> reply(
                        request,
                        lookup.runs(request, RUNS_PER_PAGE).stream()
                                .limit(RUNS_PER_PAGE)
                                .map(ResultsJson.RunSummary::of)
                                .toList()));
        routes.get("/api/runs/{run}", this::run);
        routes.get(
                "/api/runs/{run}/compare/{earlier}",
                request -> reply(request, ResultsJson.changes(lookup.comparison(request))));
        routes.get("/api/runs/{run}/jobs/{job}", this::job);
        routes.get("/api/runs/{run}/jobs/{job}/log", this::log);
        routes.get(
                "/api/machines",
                request -> reply(
                        request,
                        store.machines().up().stream()
                                .map(ResultsJson.MachineEntry::of)
                                .toList()));
        routes.get(
                "/healthz",
                request -> reply(
                        request, Map.of("status", "ok", "revision", store.runs().revision())));
        routes.get(
                "/metrics",
                request -> request.contentType("text/plain; version=0.0.4; charset=utf-8")
                        .result(Metrics.of(store)));
    }

    static void reply(Context request, Object value) {
        request.contentType("application/json; charset=utf-8").result(Json.text(value));
    }

    private void run(Context request) {
        reply(
                request,
                new RunDetails(
                        ResultsJson.RunResults.of(Results.of(store, lookup.run(request))),
                        store.runs().quota(request.pathParam("run"))));
    }

    private void job(Context request) throws IOException {
        StoredJob job = lookup.job(request);
        reply(
                request,
                new JobDetails(
                        ResultsJson.JobResult.of(job),
                        store.jobs().asPlanned(job).config(),
                        store.jobs().tasks(job, JobView.MOST_TASKS).stream()
                                .map(ResultsJson.TaskResult::of)
                                .toList(),
                        store.machines().of(job.run(), job.id()).stream()
                                .map(ResultsJson.MachineEntry::of)
                                .toList(),
                        lookup.folder(request).files().stream()
                                .map(file -> new FileEntry(file.path(), file.bytes()))
                                .toList()));
    }

    private void log(Context request) {
        // Asked first, or the lines that come between the two looks would be missed.
        boolean closed = lookup.job(request).closed();
        LogWindow window = lookup.folder(request).window(request, !closed);
        reply(
                request,
                new LogPart(
                        window.start(),
                        window.end(),
                        window.size(),
                        closed && window.end() >= window.size(),
                        window.lines().stream()
                                .map(line -> new LogLine(line.offset(), line.text()))
                                .toList()));
    }
}
