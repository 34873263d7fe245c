package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.suite.Build;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.waiting.Pipeline;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.RunInfo;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Turns a suite into jobs, for every command that lists or runs them. */
public record ExpandSuite(Workspace workspace, Request request, SuiteLocation.Found found) {
    /**
     * How many jobs are held in memory before it is known whether the run is too large. With more, the suite is
     * expanded a second time.
     */
    private static final int KEPT_UNCOUNTED = 5_000;

    /**
     * The user's choices for an expansion.
     *
     * @param times how many copies of each job to make
     * @param extraFiles files to merge on top of every job
     */
    public record Request(
            String suite,
            SuiteLocation location,
            BuildChoice build,
            JobSelection selection,
            int times,
            Optional<String> arch,
            List<Path> extraFiles,
            JobChanges changes) {
        public Request with(JobChanges other) {
            return new Request(suite, location, build, selection, times, arch, extraFiles, other);
        }
    }

    /** Finds the suite for a run, and fetches it if it is in a repository. */
    public static ExpandSuite of(Workspace workspace, Request request) throws InterruptedException {
        return new ExpandSuite(
                workspace, request, request.location.find(request.suite, workspace, request.build.branch(workspace)));
    }

    /**
     * Finds the suite for a listing. A branch that only the environment names is ignored, so that it causes no fetch.
     */
    public static ExpandSuite forListing(Workspace workspace, Request request) throws InterruptedException {
        return new ExpandSuite(
                workspace, request, request.location.find(request.suite, workspace, request.build.branch()));
    }

    public BigInteger count() throws InterruptedException {
        Expansion.Tally tally =
                request.selection.expand(found.suite(), Mapping.EMPTY).count();
        request.selection.report(tally);
        return BigInteger.valueOf(tally.taken()).multiply(BigInteger.valueOf(request.times));
    }

    /**
     * Passes each job to the consumer as its merged fragments, with no base config. Later jobs are merged on another
     * thread while the consumer works.
     */
    public void list(Consumer<Job> jobs) throws InterruptedException {
        AtomicReference<Expansion.Tally> tally = new AtomicReference<>();
        Pipeline.run(
                merged -> tally.set(forEach(
                        request.selection.expand(found.suite(), Mapping.EMPTY), UnaryOperator.identity(), merged)),
                jobs);
        request.selection.report(requireNonNull(tally.get()));
    }

    /** Returns a function that completes a listed job as a run in a cloud would, without contacting any server. */
    public UnaryOperator<Job> asForARun() {
        Mapping start = start(base(workspace.environment().login(), Demand.CLOUD, request.build.asGiven(workspace)));
        return job -> job.with(BaseConfig.finish(start.merge(job.config()), start)
                .without("targets")
                .merge(found.suitePath()));
    }

    /**
     * Returns the jobs with the base config, and without {@code targets}, since each job gets machines of its own.
     * {@code keys} is merged last.
     */
    public NewJobs jobsToRun(Optional<String> owner, String machineType, Mapping keys) throws InterruptedException {
        BaseConfig base =
                base(owner.orElse(workspace.environment().login()), machineType, request.build.build(workspace));
        Optional<Path> place = Optional.of(found.suite())
                .filter(suite -> !suite.bundled())
                .map(suite -> suite.root().toAbsolutePath().normalize());
        List<Job> jobs = new ArrayList<>();
        for (Job job : jobsToRun(base, found.suitePath().merge(keys))) {
            jobs.add(job.with(request.changes.withTested(job.config(), place)));
        }
        return new NewJobs(
                base.runName(),
                new RunInfo(base.suite(), base.build().branch(), owner.orElse(workspace.defaultOwner()))
                        .testing(jobs.get(0).config()),
                jobs,
                place.map(any -> new SuiteRecipe(
                        found.suite(),
                        request.selection.selection(),
                        start(base),
                        request.extraFiles.stream()
                                .map(file -> found.locate(file).toAbsolutePath())
                                .toList(),
                        request.changes.keys().merge(found.suitePath()).merge(keys))));
    }

    /** Returns the jobs for the given base config. {@code last} is merged on top of everything else. */
    public List<Job> jobsToRun(BaseConfig base, Mapping last) throws InterruptedException {
        Mapping start = start(base);

        Expansion expansion = request.selection.expand(found.suite(), start);
        UnaryOperator<Mapping> finish = merged -> BaseConfig.finish(merged, start);
        List<Job> jobs = new ArrayList<>();
        Consumer<Job> keep =
                job -> jobs.add(job.with(job.config().without("targets").merge(last)));
        AtomicLong count = new AtomicLong();
        boolean mayBeTooLarge = mayBeTooLarge(expansion);
        request.selection.report(forEach(expansion, finish, job -> {
            if (count.incrementAndGet() > Limits.JOBS_PER_RUN) {
                throw new InputException("A run can have " + Limits.JOBS_PER_RUN
                        + " jobs at most. Take fewer with --subset, --cover pairs or --limit.");
            } else if (count.get() <= KEPT_UNCOUNTED || !mayBeTooLarge) {
                keep.accept(job);
            }
        }));
        if (jobs.size() < count.get()) {
            jobs.clear();
            forEach(expansion, finish, keep);
        } else if (jobs.isEmpty()) {
            throw new InputException(
                    "No job of " + base.suite() + " is left by these flags. Try them with 'loligo expand'.");
        }
        return jobs;
    }

    private boolean mayBeTooLarge(Expansion expansion) {
        long limit = request.selection.selection().limit();
        return Math.min(expansion.generated(), limit > 0 ? limit : Long.MAX_VALUE)
                > Limits.JOBS_PER_RUN / request.times;
    }

    private BaseConfig base(String user, String machineType, Build build) {
        return new BaseConfig(
                user,
                LocalDateTime.now(ZoneId.systemDefault()),
                machineType,
                found.suite().name(),
                build,
                found.commit(),
                request.location.relpath());
    }

    /** Returns the config onto which each job's fragments are merged. */
    private Mapping start(BaseConfig base) {
        return base.start(request.selection.selection())
                .merge(Mapping.of(
                        Fields.given("arch", request.arch, "suite_repo", request.location.repositoryBesideDirectory()),
                        Origin.BUILT_IN));
    }

    /**
     * Passes each job to the consumer. {@code finish} is applied after the fragments are merged, and before the extra
     * files are.
     */
    @CanIgnoreReturnValue
    private Expansion.Tally forEach(Expansion expansion, UnaryOperator<Mapping> finish, Consumer<Job> jobs)
            throws InterruptedException {
        Mapping extra =
                found.extra(request.extraFiles, workspace.output()::warn).merge(request.changes.keys());
        return expansion.forEach(merged -> {
            Mapping finished = finish.apply(merged.config());
            Job job = merged.with(extra.entries().isEmpty() ? finished : finished.merge(extra));
            for (int time = 0; time < request.times; time++) {
                jobs.accept(job);
            }
        });
    }
}
