package io.loligo.runner.results;

import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A run, its jobs, and what their failures share. */
public record Results(StoredRun run, List<StoredJob> jobs, List<FailureGroup> groups) {
    public static Results of(Store store, StoredRun run) {
        List<StoredJob> jobs = store.jobs().of(run.name());
        return new Results(
                run,
                jobs,
                Triage.of(jobs, jobs.stream().anyMatch(StoredJob::isFailure) ? history(store, run) : List.of()));
    }

    /** From the files alone, for when the store cannot tell. */
    public static Results ofArchive(Path directory) {
        ArchivedRun archived = ArchivedRun.read(directory);
        return new Results(archived.run(), archived.results(), Triage.of(archived.results(), List.of()));
    }

    /** The run that a user means: a directory, or one in the store. */
    public static Results find(String wanted, Store store) {
        if (!ArchivedRun.isNamedBy(wanted, store)) {
            return of(store, store.runs().find(wanted));
        }
        ArchivedRun archived = ArchivedRun.read(Path.of(wanted));
        Optional<StoredRun> known = store.runs()
                .named(archived.run().name())
                .filter(run -> run.archive().equals(archived.run().archive()));
        if (known.isPresent()) {
            return of(store, known.get());
        }
        List<List<StoredJob>> history = history(store, archived.run());
        return new Results(
                archived.run(),
                archived.results(),
                Triage.of(archived.results(), history.isEmpty() ? archived.earlier(Triage.HISTORY) : history));
    }

    private static List<List<StoredJob>> history(Store store, StoredRun run) {
        return store.runs().before(run, Triage.HISTORY).stream()
                .map(store.jobs()::verdicts)
                .filter(jobs -> !jobs.isEmpty())
                .toList();
    }
}
