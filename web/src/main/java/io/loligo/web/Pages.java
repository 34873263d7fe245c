package io.loligo.web;

import static java.util.stream.Collectors.groupingBy;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The read-only pages. */
record Pages(Store store, Lookup lookup, Templates templates) {
    private static final int RUNS_PER_PAGE = 50;

    void serve(RoutesConfig routes) {
        page(routes, "/", "runs", this::runs);
        page(
                routes,
                "/runs/{run}",
                "run",
                request -> Map.of(
                        "view", RunView.of(store, lookup.run(request), Query.of(request), Lookup.page(request))));
        page(routes, "/runs/{run}/jobs/{job}", "job", request -> Map.of("view", JobView.of(lookup, request)));
        page(
                routes,
                "/runs/{run}/compare/{earlier}",
                "compare",
                request -> Map.of(
                        "run",
                        request.pathParam("run"),
                        "earlier",
                        request.pathParam("earlier"),
                        "comparison",
                        lookup.comparison(request)));
        page(routes, "/runs/{run}/history", "history", request -> Map.of("view", HistoryView.of(lookup, request)));
        page(routes, "/machines", "machines", request -> machines());
        routes.get(
                "/runs/{run}/jobs/{job}/files/<path>",
                request -> lookup.folder(request).serve(request));
    }

    interface Values {
        Map<String, Object> of(Context request) throws IOException;
    }

    private void page(RoutesConfig routes, String path, String template, Values values) {
        routes.get(
                path,
                request ->
                        templates.renderShared(request, store.runs().revision(), template, () -> values.of(request)));
    }

    private Map<String, Object> runs(Context request) {
        List<StoredRun> runs = lookup.runs(request, RUNS_PER_PAGE);
        Map<String, List<String>> choices = new LinkedHashMap<>();
        Stream.of(Runs.Filter.values())
                .forEach(filter -> choices.put(filter.word(), store.runs().choices(filter)));
        return Map.of(
                "runs",
                runs.subList(0, Math.min(runs.size(), RUNS_PER_PAGE)),
                "hasMore",
                runs.size() > RUNS_PER_PAGE,
                "page",
                Lookup.page(request),
                "choices",
                choices);
    }

    private Map<String, Object> machines() {
        Map<StoredRun, List<StoredMachine>> byRun = new LinkedHashMap<>();
        store.machines().up().stream()
                .collect(groupingBy(StoredMachine::run, TreeMap::new, Collectors.toList()))
                .forEach((run, machines) -> byRun.put(lookup.run(run), machines));
        return Map.of("byRun", byRun);
    }
}
