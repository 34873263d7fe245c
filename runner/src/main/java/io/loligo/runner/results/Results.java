package io.loligo.runner.results;

import io.loligo.runner.findings.Cases;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A run, its jobs, what their failures share, and the metrics that got worse. */
public record Results(RunJobs content, List<FailureGroup> groups, Regressions regressions) {
    public static Results of(Store store, StoredRun run) {
        return of(RunSource.stored(store, run));
    }

    /** Reads the results from the archive alone, for when the store is unusable or out of date. */
    public static Results ofArchive(Path directory) {
        return of(new RunSource(ArchivedRun.read(directory).content(), limit -> List.of()));
    }

    /** Reads the results of the run that a user names, by its directory or by its name in the store. */
    public static Results find(String wanted, Store store) {
        return of(RunSource.find(wanted, store));
    }

    private static Results of(RunSource source) {
        RunJobs run = source.run();
        List<RunJobs> earlier = Regressions.canBeIn(run)
                ? source.earlier().apply(Regressions.HISTORY)
                : run.jobs().stream().anyMatch(StoredJob::isFailure)
                        ? source.earlier().apply(Triage.HISTORY)
                        : List.of();
        return new Results(run, Triage.of(run, earlier), Regressions.of(run, earlier, Optional.empty()));
    }

    public StoredRun run() {
        return content.run();
    }

    public List<StoredJob> jobs() {
        return content.jobs();
    }

    /** Returns the run's machine time, or empty if the run had no machines or only its archive is known. */
    public Optional<MachineCost> cost() {
        return content.cost().get();
    }

    public Cases cases(StoredJob job) {
        return content.cases().apply(job);
    }
}
