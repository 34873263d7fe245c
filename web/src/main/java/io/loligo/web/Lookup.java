package io.loligo.web;

import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.RunSource;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Looks up the runs, jobs and parameters that a request names, and throws a {@link Refusal} if they are missing or
 * invalid.
 */
record Lookup(Store store) {
    StoredRun run(Context request) {
        return run(request.pathParam("run"));
    }

    StoredRun run(String name) {
        return store.runs().named(name).orElseThrow(() -> new Refusal(404, "There is no run " + name + "."));
    }

    StoredJob job(Context request) {
        String id = request.pathParam("job");
        return Optional.of(id)
                .filter(digits -> digits.matches("[0-9]{1,9}"))
                .flatMap(digits -> store.jobs().get(request.pathParam("run"), Integer.parseInt(digits)))
                .orElseThrow(() -> new Refusal(404, "The run " + request.pathParam("run") + " has no job " + id + "."));
    }

    Optional<StoredJob> jobIfNamed(Context request) {
        return request.pathParamMap().containsKey("job") ? Optional.of(job(request)) : Optional.empty();
    }

    JobFolder folder(Context request) {
        return folder(job(request));
    }

    JobFolder folder(StoredJob job) {
        return new JobFolder(store.jobs().place(job).directory());
    }

    Comparison comparison(Context request) {
        return Comparison.of(
                RunSource.stored(store, run(request.pathParam("earlier"))), RunSource.stored(store, run(request)));
    }

    /** Returns one page of runs, plus one extra run if there is a further page. */
    List<StoredRun> runs(Context request, int perPage) {
        Map<Runs.Filter, String> filters = new EnumMap<>(Runs.Filter.class);
        Stream.of(Runs.Filter.values()).forEach(filter -> filters.put(filter, text(request, filter.word())));
        filters.values().removeIf(String::isEmpty);
        return store.runs().newest(filters, (page(request) - 1L) * perPage, perPage + 1);
    }

    static String text(Context request, String name) {
        return requireNonNullElse(request.queryParam(name), "");
    }

    static Optional<Long> number(Context request, String name) {
        String text = text(request, name);
        if (!text.matches("[0-9]{0,15}")) {
            throw new Refusal(400, "'" + name + "' must be a number.");
        }
        return Optional.of(text).filter(digits -> !digits.isEmpty()).map(Long::valueOf);
    }

    /** Returns the requested page number, counting from 1. */
    static int page(Context request) {
        return (int) Math.max(1, Math.min(1_000_000, number(request, "page").orElse(1L)));
    }
}
