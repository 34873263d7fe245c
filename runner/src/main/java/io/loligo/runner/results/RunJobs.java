package io.loligo.runner.results;

import io.loligo.runner.findings.Cases;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A run with its jobs, from the store or from an archive.
 *
 * @param cases reads a job's test cases, which may be too many to hold for a whole run
 * @param cost reads the run's machine time, which only the store knows
 */
public record RunJobs(
        StoredRun run, List<StoredJob> jobs, Function<StoredJob, Cases> cases, Supplier<Optional<MachineCost>> cost) {
    public RunJobs(StoredRun run, List<StoredJob> jobs, Function<StoredJob, Cases> cases) {
        this(run, jobs, cases, Optional::empty);
    }

    public static RunJobs of(Store store, StoredRun run) {
        return new RunJobs(
                run,
                store.jobs().of(run.name()),
                store.jobs()::cases,
                () -> store.costs().of(run.name()));
    }

    /** Reads a run with only the jobs that ended by themselves, since a job that a user killed is no evidence. */
    static RunJobs verdictsOf(Store store, StoredRun run) {
        return new RunJobs(run, store.jobs().verdicts(run.name()), store.jobs()::cases);
    }

    /** The runs of the same suite and project that came before this run, newest first. */
    static List<RunJobs> before(StoredRun run, Store store, int limit) {
        return store.runs().before(run, limit).stream()
                .flatMap(name -> store.runs().named(name).stream())
                .map(earlier -> verdictsOf(store, earlier))
                .filter(earlier -> !earlier.jobs.isEmpty())
                .toList();
    }

    String name() {
        return run.name();
    }

    /** Returns a key that is equal for two runs only if they are known to have tested the same code. */
    String code() {
        return run.info().revision().isEmpty()
                ? "run " + name()
                : "revision " + run.info().revision();
    }
}
