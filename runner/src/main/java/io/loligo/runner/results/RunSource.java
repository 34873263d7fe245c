package io.loligo.runner.results;

import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A run, and a function that reads its history.
 *
 * @param earlier reads up to the given number of earlier runs of the same suite and project, newest first
 */
public record RunSource(RunJobs run, IntFunction<List<RunJobs>> earlier) {
    public static RunSource stored(Store store, StoredRun run) {
        return new RunSource(RunJobs.of(store, run), limit -> RunJobs.before(run, store, limit));
    }

    /** Finds the run that a user names, by its directory or by its name in the store. */
    public static RunSource find(String wanted, Store store) {
        if (!ArchivedRun.isNamedBy(wanted, store)) {
            return stored(store, store.runs().find(wanted));
        }
        ArchivedRun archived = ArchivedRun.read(Path.of(wanted));
        return store.runs()
                .named(archived.run().name())
                .filter(run -> run.archive().equals(archived.run().archive()))
                .map(run -> stored(store, run))
                .orElseGet(() -> new RunSource(archived.content(), limit -> {
                    List<RunJobs> known = RunJobs.before(archived.run(), store, limit);
                    return known.isEmpty() ? archived.earlier(limit) : known;
                }));
    }
}
