package io.loligo.runner.app;

import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.LabSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.BackgroundTasks;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.machines.LabMachines;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.RenewedLease;
import io.loligo.runner.machines.SshLabHosts;
import io.loligo.runner.machines.WorkerCloudMachines;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.schedule.Attempt;
import io.loligo.runner.schedule.Candidate;
import io.loligo.runner.schedule.EventRecorder;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.schedule.QueuedJobs;
import io.loligo.runner.schedule.Scheduler;
import io.loligo.runner.schedule.SchedulerListener;
import io.loligo.runner.schedule.SchedulerThreads;
import io.loligo.runner.schedule.ThreadLauncher;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** Takes jobs from the queue and runs them. */
public record ServeQueue(Workspace workspace, Request request, Consumer<String> log) {
    /**
     * How long a worker retries an unreachable database. A worker that exits on an empty queue retries a broken cloud
     * for just as long.
     */
    public static final Duration TIMEOUT = Duration.ofMinutes(30);

    /** How often to poll a store that sends no notifications. */
    private static final Duration POLL = Duration.ofMillis(500);

    private static final Duration HOUSEKEEPING = Duration.ofSeconds(5);

    /**
     * The user's choices for a worker.
     *
     * @param tubes the tubes to serve; empty for all tubes
     * @param archive if empty, the site file decides
     * @param retention which machines stay in the cloud
     */
    public record Request(
            List<String> tubes,
            int maxJobs,
            boolean exitsWhenEmpty,
            Optional<Path> archive,
            Retention retention,
            CloudRequest cloud) {}

    /** Runs the worker. An interrupt unwinds the running jobs, and returns them to the queue. */
    public Outcome run() throws InterruptedException {
        Store store = workspace.store(TIMEOUT).withTimeout(TIMEOUT);
        Path archive = RunArchive.makeJobDirectory(request.archive
                .or(workspace.site().lab()::archive)
                .orElse(workspace.home().archive()));
        try (Ssh ssh = workspace.newSsh();
                ResultListeners listeners = workspace.listeners(List.of())) {
            Lab lab = workspace.lab(
                    ssh, request.cloud.login().keyFile(), request.cloud.times().bootTimeout());
            for (Outcome outcome = Outcome.PASSED; ; ) {
                Scheduler ended = workUnderOneLease(store, archive, lab, listeners);
                outcome = outcome.or(
                        ended.hasGivenUp() ? Outcome.UNAVAILABLE : ended.allPassed() ? Outcome.PASSED : Outcome.FAILED);
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                } else if (!ended.hasLostItsLease()) {
                    return outcome;
                }
                log.accept("This worker was silent for longer than its lease. It drops its jobs, and starts afresh.");
            }
        }
    }

    private Scheduler workUnderOneLease(Store store, Path archive, Lab lab, ResultListeners listeners)
            throws InterruptedException {
        LabSettings site = workspace.site().lab();
        try (RenewedLease lease = new RenewedLease(store, site.lease(), request.tubes, request.maxJobs);
                BackgroundTasks chores = new BackgroundTasks(failure -> log.accept(Words.cause(failure)))) {
            MachineSource hosts = new LabMachines(
                    store.hosts(), new SshLabHosts(lab, chores), lease, site.reserve(), site.unlockOnFailure());
            Queue<Runnable> timers = new ConcurrentLinkedQueue<>();
            MachineSource cloud = new WorkerCloudMachines(
                    () -> logIn(lab, timers), store.workerClouds(), lease.id(), InstantSource.system());
            JobDirectories directories = new SavedVerdicts();
            EventRecorder recorder = new EventRecorder(log);
            QueuedJobs jobs = new QueuedJobs(
                    new QueuedJobs.Settings(
                            lease.id(),
                            request.tubes,
                            request.exitsWhenEmpty,
                            archive,
                            demand -> demand.isForCloud() ? cloud : hosts,
                            workspace.site().requirements(),
                            this::plan),
                    store,
                    recorder,
                    directories,
                    listeners::on);
            Scheduler scheduler = new Scheduler(
                    Policy.ofWorker(request.maxJobs, request.exitsWhenEmpty ? TIMEOUT : Concurrently.FOR_EVER),
                    jobs,
                    List.of(hosts, cloud),
                    new ThreadLauncher(directories),
                    lease,
                    InstantSource.system(),
                    new WorkerLog(log));
            Duration poll = store.announcesChanges()
                    ? Collections.min(List.of(HOUSEKEEPING, site.lease().dividedBy(2)))
                    : POLL;
            SchedulerThreads threads = new SchedulerThreads(scheduler, recorder, store, poll);
            QueueHousekeeping housekeeping = new QueueHousekeeping(workspace, request.tubes, archive, chores, log);
            Optional<Background> listener = store.listen(threads::wake);
            log.accept(
                    "Waiting for jobs in " + (request.tubes.isEmpty() ? "every tube" : String.join(", ", request.tubes))
                            + ", " + request.maxJobs + " at a time.");
            try {
                threads.run("Its worker was stopped.", housekeeping::run);
            } finally {
                listener.ifPresent(Background::stop);
                timers.forEach(Runnable::run);
            }
            // The run that this worker has just ended still needs its reports.
            if (!Thread.currentThread().isInterrupted()) {
                housekeeping.run();
            }
            return scheduler;
        } catch (UnavailableException e) {
            if (!Thread.interrupted()) {
                throw e;
            }
            log.accept(Words.cause(e));
            throw new InterruptedException();
        }
    }

    /**
     * Logs in to the cloud. With reuse, this adds to {@code timers} an action that starts the expiry timer, for when
     * the worker stops and can no longer delete its idle machines itself.
     */
    private CloudMachines logIn(Lab lab, Queue<Runnable> timers) throws InterruptedException {
        ChosenCloud chosen = ChosenCloud.of(workspace, request.cloud, false);
        CloudMachines machines = chosen.machines(lab.ssh(), request.retention);
        if (machines.reuse().isPresent()) {
            timers.add(() -> {
                chosen.deleteIdleMachinesLater(machines);
                machines.reuse().get().expiries().stream()
                        .max(Comparator.naturalOrder())
                        .ifPresent(end -> log.accept("Idle machines that no other run has taken stay until "
                                + end.truncatedTo(ChronoUnit.SECONDS) + ", or until a teardown."));
            });
        }
        return machines;
    }

    /** Plans a job from the queue. Throws if this host cannot run the job. */
    private PlannedJob plan(Job job) throws InterruptedException {
        boolean local = request.cloud.namesLocalCloud(workspace.environment())
                && Demand.of(job.config()).isForCloud();
        Mapping config = SealedConfig.keyId(job.config())
                .flatMap(workspace.store().queue()::queuedKey)
                .map(key -> SealedConfig.open(job.config(), key))
                .orElse(job.config());
        return workspace
                .planner(local)
                .plan(List.of(job.with(JobFiles.withSuite(config, workspace.home()))))
                .get(0);
    }

    private record WorkerLog(Consumer<String> log) implements SchedulerListener {
        @Override
        public void on(Candidate.Key job, Event event) {
            if (event instanceof Event.Noted note) {
                log.accept("Job " + job.job() + " of " + job.run() + ": " + note.text());
            }
        }

        @Override
        public void started(Attempt attempt) {
            log.accept(attempt + " starts: " + attempt.description());
        }

        @Override
        public void concluded(Attempt attempt, Verdict verdict, boolean again) {
            log.accept(attempt + ": " + (verdict.status().word() + " " + verdict.reason()).strip()
                    + (again ? " (to be tried again)" : ""));
        }

        @Override
        public void note(String text) {
            log.accept(text);
        }

        @Override
        public void trouble(String text) {
            log.accept(text);
        }
    }
}
