package io.loligo.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.SuiteHistory;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

    /**
     * One line of a log. {@code shown} is set only if the request has {@code styled}, as those of the page's script do.
     */
    record LogLine(
            long offset,
            String text,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            ShownLine shown) {}

    record History(
            List<Revision> revisions,
            List<HistoryRow> jobs,
            List<HistoryRow> cases,
            List<MetricSeries> metrics,
            boolean hasMore) {}

    record Revision(String revision, List<String> runs) {}

    /** The history of one job or test case. {@code results} has a list of statuses for each revision. */
    record HistoryRow(
            String job,
            String name,
            List<List<String>> results,
            long failures,
            long flakyRevisions,
            Duration duration) {
        static HistoryRow of(SuiteHistory.Row row, int columns) {
            return new HistoryRow(
                    row.job(),
                    row.testCase(),
                    IntStream.range(0, columns)
                            .mapToObj(column -> row.in(column).stream()
                                    .map(each -> each.status().word())
                                    .toList())
                            .toList(),
                    row.failures(),
                    row.flakyRevisions(),
                    row.meanDuration());
        }
    }

    /** The history of one metric. {@code values} has a list for each revision. */
    record MetricSeries(String job, String name, Optional<String> better, List<List<Double>> values) {
        static MetricSeries of(SuiteHistory.Series series, int columns) {
            return new MetricSeries(
                    series.job(),
                    series.name(),
                    series.better().map(Findings.Better::word),
                    IntStream.range(0, columns)
                            .mapToObj(column -> series.points().stream()
                                    .filter(point -> point.column() == column)
                                    .map(SuiteHistory.Point::value)
                                    .toList())
                            .toList());
        }
    }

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
        routes.get("/api/runs/{run}/history", this::history);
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

    private void history(Context request) {
        HistoryView view = HistoryView.of(lookup, request);
        List<SuiteHistory.Column> columns = view.history().columns();
        reply(
                request,
                new History(
                        columns.stream()
                                .map(column -> new Revision(
                                        column.latest().info().revision(),
                                        column.runs().stream()
                                                .map(StoredRun::name)
                                                .toList()))
                                .toList(),
                        view.jobs().stream()
                                .map(row -> HistoryRow.of(row, columns.size()))
                                .toList(),
                        view.cases().stream()
                                .map(row -> HistoryRow.of(row, columns.size()))
                                .toList(),
                        view.charts().stream()
                                .map(chart -> MetricSeries.of(chart.series(), columns.size()))
                                .toList(),
                        view.hasMore()));
    }

    private void job(Context request) throws IOException {
        StoredJob job = lookup.job(request);
        reply(
                request,
                new JobDetails(
                        ResultsJson.JobResult.of(job, store.jobs().cases(job)),
                        Redactor.URLS.config(store.jobs().asPlanned(job).config()),
                        store.jobs().tasks(job, JobView.MAX_TASKS).stream()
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
        // Check whether the job has closed before reading the log, or lines written in between would be missed.
        StoredJob job = lookup.job(request);
        boolean closed = job.closed();
        Optional<Map<String, String>> roles = Optional.ofNullable(request.queryParam("styled"))
                .map(any -> ShownLine.rolesByNode(store.machines().of(job.run(), job.id())));
        LogWindow window = lookup.folder(request).window(request, !closed);
        reply(
                request,
                new LogPart(
                        window.start(),
                        window.end(),
                        window.size(),
                        closed && window.end() >= window.size(),
                        window.lines().stream()
                                .map(line -> new LogLine(
                                        line.offset(),
                                        line.text(),
                                        roles.map(known -> ShownLine.of(line, known))
                                                .orElse(null)))
                                .toList()));
    }
}
