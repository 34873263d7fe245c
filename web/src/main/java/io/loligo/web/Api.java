package io.loligo.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.facets.yaml.Fields;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.util.Map;

/** The pages' data as JSON. See docs/api.md. */
record Api(Store store, Lookup lookup) {
    private static final int RUNS_PER_PAGE = 100;

    void serve(RoutesConfig routes) {
        routes.get(
                "/api/runs",
                request -> reply(
                        request,
                        lookup.runs(request, RUNS_PER_PAGE).stream()
                                .limit(RUNS_PER_PAGE)
                                .map(Json::run)
                                .toList()));
        routes.get("/api/runs/{run}", this::run);
        routes.get(
                "/api/runs/{run}/compare/{earlier}",
                request -> reply(request, Json.comparison(lookup.comparison(request))));
        routes.get("/api/runs/{run}/jobs/{job}", this::job);
        routes.get("/api/runs/{run}/jobs/{job}/log", this::log);
        routes.get(
                "/api/machines",
                request -> reply(
                        request,
                        store.machines().up().stream().map(Json::machine).toList()));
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
        request.contentType("application/json; charset=utf-8").result(Fields.json(value));
    }

    private void run(Context request) {
        Map<String, Object> run = Json.results(Results.of(store, lookup.run(request)));
        run.put(
                "quota",
                store.runs().quota(request.pathParam("run")).stream()
                        .map(each -> Map.of("unit", each.unit(), "used", each.used(), "total", each.total()))
                        .toList());
        reply(request, run);
    }

    private void job(Context request) throws IOException {
        StoredJob job = lookup.job(request);
        Map<String, Object> all = Json.job(job);
        all.put("config", store.jobs().asPlanned(job).config());
        all.put(
                "tasks",
                store.jobs().tasks(job, JobView.MOST_TASKS).stream()
                        .map(Json::task)
                        .toList());
        all.put(
                "machines",
                store.machines().of(job.run(), job.id()).stream()
                        .map(Json::machine)
                        .toList());
        all.put(
                "files",
                lookup.folder(request).files().stream()
                        .map(file -> Map.of("path", file.path(), "bytes", file.bytes()))
                        .toList());
        reply(request, all);
    }

    private void log(Context request) {
        // Asked first, or the lines that come between the two looks would be missed.
        boolean closed = lookup.job(request).closed();
        LogWindow window = lookup.folder(request).window(request, !closed);
        reply(
                request,
                Map.of(
                        "start",
                        window.start(),
                        "end",
                        window.end(),
                        "size",
                        window.size(),
                        "complete",
                        closed && window.end() >= window.size(),
                        "lines",
                        window.lines().stream()
                                .map(line -> Map.of("offset", line.offset(), "text", line.text()))
                                .toList()));
    }
}
