package io.loligo.runner.app;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.results.report.RunFiles;
import io.loligo.runner.schedule.Candidate;
import io.loligo.runner.schedule.EventRecorder;
import io.loligo.runner.schedule.JobSource;
import io.loligo.runner.schedule.JobSupply;
import io.loligo.runner.schedule.ListedJobs;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.schedule.Scheduler;
import io.loligo.runner.schedule.SchedulerListener;
import io.loligo.runner.schedule.SchedulerThreads;
import io.loligo.runner.schedule.SuppliedJobs;
import io.loligo.runner.schedule.ThreadLauncher;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** A run that has been checked and recorded. No machine is made until {@link #execute}. */
public final class Run {
    private static final Duration KILL_POLL = Duration.ofMillis(500);
    private static final Duration QUOTA_POLL = Duration.ofSeconds(5);

    private final Settings settings;
    private final RunMark mark;
    private final RunArchive archive;
    private final List<ListedJobs.Entry> jobs;
    private final Set<String> troubles = Collections.synchronizedSet(new LinkedHashSet<>());

    /**
     * How a run's jobs get machines, and where the jobs are recorded.
     *
     * @param lease the lease under which the lab's machines are locked
     */
    public record Settings(
            Policy policy, int retries, MachineSource machines, ProcessLease lease, Store store, UserOutput output) {}

    /**
     * Describes a new run.
     *
     * @param name the wanted name, which gets a suffix if it is taken
     * @param archive the parent of the run's directory
     * @param jobDirectory for a run of one job, a directory for its results in place of the one in the archive
     */
    public record Description(
            String name, RunInfo info, Path archive, Optional<Path> jobDirectory, RunPlacement placement) {}

    private Run(Settings settings, RunMark mark, RunArchive archive, List<ListedJobs.Entry> jobs) {
        this.settings = settings;
        this.mark = mark;
        this.archive = archive;
        this.jobs = jobs;
    }

    /** Checks and records a new run. If any job could never get its machines, this throws and records nothing. */
    public static Run begin(Description run, List<PlannedJob> jobs, Settings settings) throws InterruptedException {
        String id = RunMark.newId();
        settings.machines.check(needs(RunMark.of(run.name, id), jobs));
        Optional<Path> elsewhere = run.jobDirectory.map(RunArchive::makeJobDirectory);
        RunArchive archive = RunArchive.claim(
                run.archive, run.name, name -> settings.store.runs().named(name).isPresent());
        RunMark mark = RunMark.of(archive.runName(), id);
        try {
            settings.machines.prepare(needs(mark, jobs), notices(settings));
        } catch (InterruptedException | RuntimeException e) {
            archive.giveUp();
            throw e;
        }
        elsewhere.ifPresent(directory -> archive.link(1, directory));
        new SavedVerdicts().writeJobCount(archive.directory(), jobs.size());
        settings.store
                .journal()
                .begin(new NewRun(
                        mark.name(),
                        id,
                        run.info,
                        archive.directory(),
                        run.placement,
                        jobs.stream().map(PlannedJob::job).toList()));
        return new Run(
                settings,
                mark,
                archive,
                jobs.stream().map(job -> new ListedJobs.Entry(job, 1)).toList());
    }

    /**
     * Resumes a run that ended early. {@code planned} holds its unfinished jobs, planned again and in the same order.
     */
    public static Run resume(StoredRun run, List<StoredJob> unfinished, List<PlannedJob> planned, Settings settings)
            throws InterruptedException {
        RunMark mark = settings.store.runs().mark(run.name());
        settings.machines.check(needs(mark, planned));
        settings.store.journal().reopen(run);
        settings.machines.removeLeftovers(mark, notices(settings));
        settings.machines.prepare(needs(mark, planned), notices(settings));
        List<ListedJobs.Entry> jobs = IntStream.range(0, planned.size())
                .mapToObj(index -> new ListedJobs.Entry(
                        planned.get(index).withId(unfinished.get(index).id()),
                        unfinished.get(index).attempt() + 1))
                .toList();
        return new Run(settings, mark, new RunArchive(run.archive()), jobs);
    }

    /** Returns the jobs' needs without an owner or a directory, which is enough for checks. */
    static List<JobNeeds> needs(RunMark run, List<PlannedJob> jobs) {
        return jobs.stream()
                .map(job -> new JobNeeds(job.request(run, 1), job.job().config(), "", Path.of("")))
                .toList();
    }

    private static Provisioner.Notices notices(Settings settings) {
        return new EventProgress(event -> {
            if (event instanceof Event.Noted note) {
                settings.output.progress(note.text());
            } else if (event instanceof Event.Destroyed destroyed) {
                settings.store.machines().gone(destroyed.machineIds());
            }
        });
    }

    public RunMark mark() {
        return mark;
    }

    public RunArchive archive() {
        return archive;
    }

    /**
     * Runs the jobs, and returns once each has a verdict. An interrupt unwinds the running jobs, and starts no more.
     */
    public Outcome execute(RunWatcher watcher, ResultListeners listeners) {
        return execute(watcher, listeners, Optional.empty());
    }

    /** Runs the jobs. If a supply is given, the run has no jobs of its own and takes them from the supply. */
    Outcome execute(RunWatcher watcher, ResultListeners listeners, Optional<JobSupply> supply) {
        boolean passed;
        String owner = settings.store.runs().owner(mark.name());
        watcher.started(archive, jobs.stream().map(ListedJobs.Entry::job).toList());
        Background quota = Background.every(QUOTA_POLL, "quota-recorder", this::recordQuota);
        boolean interrupted;
        try (listeners) {
            listeners.begin(mark.name());
            passed = schedule(owner, watcher, listeners, supply);
            interrupted = Thread.interrupted();
            quota.stop();
            end();
        } finally {
            quota.stop();
            watcher.stopped();
        }
        interrupted |= Thread.interrupted();
        List.copyOf(troubles).forEach(settings.output::error);
        Optional<Results> results = summarise(watcher);
        if (interrupted) {
            return Outcome.INTERRUPTED;
        } else if (!troubles.isEmpty()) {
            return Outcome.UNAVAILABLE;
        }
        // The jobs that ended before a resume count too.
        return passed
                        && results.filter(all -> all.run().status() == Status.PASS)
                                .isPresent()
                ? Outcome.PASSED
                : Outcome.FAILED;
    }

    private boolean schedule(String owner, RunWatcher watcher, ResultListeners listeners, Optional<JobSupply> supply) {
        SchedulerListener listener = new SchedulerListener() {
            @Override
            public void on(Candidate.Key job, Event event) {
                watcher.on(job.job(), event);
            }

            @Override
            public void note(String text) {
                settings.output.progress(text);
            }

            @Override
            public void trouble(String text) {
                troubles.add(text);
            }
        };
        JobDirectories directories = new SavedVerdicts();
        EventRecorder recorder = new EventRecorder(troubles::add);
        boolean keepsLastJob = jobs.size() > 1
                && settings.machines
                        .keepPolicy(needs(mark, List.of(jobs.get(0).job())).get(0))
                        .keeps(new Verdict.Passed(), true, false);
        ListedJobs.Settings shared = new ListedJobs.Settings(mark, owner, archive::job, settings.retries, keepsLastJob);
        ListedJobs source =
                new ListedJobs(shared, jobs, settings.store, recorder, directories, listener, listeners::on);
        Scheduler scheduler = new Scheduler(
                settings.policy,
                supply.<JobSource>map(more -> new SuppliedJobs(more, source, shared, settings.store, recorder))
                        .orElse(source),
                List.of(settings.machines),
                new ThreadLauncher(directories),
                settings.lease,
                InstantSource.system(),
                listener);
        new SchedulerThreads(scheduler, recorder, settings.store, KILL_POLL).run("interrupted", () -> {
            // Only a run that uses the lab can be kept waiting by the machines of lost workers.
            if (!settings.lease.equals(ProcessLease.NONE)) {
                recovery().recoverJobsOfLostWorkers();
            }
        });
        return scheduler.allPassed() && source.allStarted();
    }

    private Recovery recovery() {
        return new Recovery(settings.store, new SavedVerdicts(), settings.output::progress);
    }

    private void recordQuota() throws InterruptedException {
        List<Provisioner.Usage> usage = settings.machines.usage();
        if (!usage.equals(settings.store.runs().quota(mark.name()))) {
            settings.store.journal().quota(mark.name(), usage);
        }
    }

    /**
     * The run is ended in the same way as a crashed run, so that verdicts which never reached the store are taken from
     * the archive.
     */
    private void end() {
        try {
            recovery().endAbandonedRun(mark.name(), ProcessMark.OWN);
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
        try {
            results().ifPresent(RunFiles::write);
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
    }

    private Optional<Results> summarise(RunWatcher watcher) {
        Optional<Results> results = results();
        results.ifPresent(all -> watcher.summarise(all, isResumable()));
        return results;
    }

    private boolean isResumable() {
        try {
            return !settings.store.jobs().unfinished(mark.name()).isEmpty();
        } catch (UnavailableException e) {
            return false;
        }
    }

    /** Reads the run's results from the store, or from the archive if the store could not record the run's end. */
    private Optional<Results> results() {
        try {
            StoredRun stored = settings.store.runs().find(mark.name());
            if (stored.endedAt().isPresent()) {
                return Optional.of(Results.of(settings.store, stored));
            }
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
        return Optional.of(archive.directory()).filter(ArchivedRun::holdsJobs).map(Results::ofArchive);
    }
}
