package io.loligo.runner.run;

import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.job.JobRunner;
import io.loligo.runner.node.Access;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.report.RunFiles;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A run that has been checked and written down. No machine is made until {@link #execute}. */
public final class Run {
    private final RunSettings settings;
    private final RunArchive archive;
    private final Provisioner provisioner;
    private final Store store;
    private final List<Attempt> attempts;
    private final int lastJob;
    private final Set<String> troubles = Collections.synchronizedSet(new LinkedHashSet<>());

    /**
     * How a run ended, beyond its jobs' verdicts, which are in the store.
     *
     * @param troubles what could not be deleted or recorded
     */
    public record Outcome(boolean passed, boolean interrupted, List<String> troubles) {}

    private Run(
            RunSettings settings, RunArchive archive, List<Attempt> attempts, Provisioner provisioner, Store store) {
        this.settings = settings;
        this.archive = archive;
        this.provisioner = provisioner;
        this.store = store;
        this.attempts = attempts;
        this.lastJob =
                attempts.stream().mapToInt(attempt -> attempt.job().id()).max().orElse(0);
    }

    /** Leaves no trace if any job could never get its machines. */
    public static Run prepare(
            RunSettings settings, List<PlannedJob> jobs, Provisioner provisioner, Store store, Consumer<String> notes)
            throws InterruptedException {
        List<MachineRequest> requests = requests(settings.name(), jobs);
        provisioner.check(requests);
        Optional<Path> elsewhere = settings.jobDirectory().map(RunArchive::makeJobDirectory);
        RunArchive archive = RunArchive.claim(
                settings.archive(),
                settings.name(),
                name -> store.runs().named(name).isPresent());
        try {
            provisioner.begin(archive.runName(), requests, notices(store, notes));
        } catch (InterruptedException | RuntimeException e) {
            archive.giveUp();
            throw e;
        }
        elsewhere.ifPresent(directory -> archive.link(1, directory));
        store.journal()
                .begin(new NewRun(
                        archive.runName(),
                        settings.subject(),
                        archive.directory(),
                        settings.origins(),
                        jobs.stream().map(PlannedJob::job).toList()));
        return new Run(
                settings,
                archive,
                jobs.stream().map(job -> new Attempt(job, 1, List.of())).toList(),
                provisioner,
                store);
    }

    /** Goes on with a run that ended early. The jobs are its unfinished ones, planned afresh in the order of their ids. */
    public static Run resume(
            StoredRun run,
            RunSettings.Policy policy,
            List<PlannedJob> jobs,
            Provisioner provisioner,
            Store store,
            Consumer<String> notes)
            throws InterruptedException {
        List<StoredJob> unfinished = store.jobs().unfinished(run.name());
        List<Attempt> attempts = IntStream.range(0, jobs.size())
                .mapToObj(index -> new Attempt(
                        jobs.get(index).withId(unfinished.get(index).id()),
                        unfinished.get(index).attempt() + 1,
                        List.of()))
                .toList();
        List<MachineRequest> requests = requests(run.name(), jobs);
        provisioner.check(requests);
        store.journal().reopen(run.name());
        provisioner.begin(run.name(), requests, notices(store, notes));
        RunSettings settings =
                new RunSettings(run.name(), run.subject(), run.archive(), Optional.empty(), policy, run.origins());
        return new Run(settings, new RunArchive(run.archive()), attempts, provisioner, store);
    }

    public static List<MachineRequest> requests(String run, List<PlannedJob> jobs) {
        return jobs.stream()
                .filter(job -> !job.nodes().isEmpty())
                .map(job -> job.request(run, 1))
                .toList();
    }

    private static Provisioner.Notices notices(Store store, Consumer<String> notes) {
        return new EventProgress(event -> {
            if (event instanceof Event.Noted note) {
                notes.accept(note.text());
            } else if (event instanceof Event.Destroyed destroyed) {
                store.machines().gone(destroyed.machineIds());
            }
        });
    }

    public String name() {
        return archive.runName();
    }

    public List<PlannedJob> jobs() {
        return attempts.stream().map(Attempt::job).toList();
    }

    /** Returns once every job has a verdict. An interrupt unwinds the jobs that are running, and starts no more. */
    public Outcome execute(Access access, Event.Listener watcher) {
        Dispatcher dispatcher = new Dispatcher(
                new Backlog(name(), settings.policy(), attempts, lastJob),
                provisioner,
                new JobRunner(access, settings.policy().keep(), troubles::add),
                settings.policy().failFast(),
                desk(watcher));
        try (Lookout lookout = new Lookout(name(), dispatcher, provisioner, store)) {
            dispatcher.run();
        } finally {
            attempt(() -> Concurrently.shielded(() -> provisioner.finish(name())));
        }
        boolean interrupted = Thread.interrupted();
        attempt(() -> store.journal().end(name()));
        attempt(() -> RunFiles.write(Results.of(store, store.runs().find(name()))));
        return new Outcome(dispatcher.allPassed(), interrupted, List.copyOf(troubles));
    }

    private Dispatcher.Desk desk(Event.Listener watcher) {
        return new Dispatcher.Desk() {
            @Override
            public JobRunner.Assignment assign(Attempt attempt, List<String> notes) {
                PlannedJob job = attempt.job();
                return new JobRunner.Assignment(
                        job,
                        job.placedIn(name(), settings.subject().owner(), archive.job(job.id())),
                        archive.job(job.id()),
                        job.id() == lastJob,
                        attempt.earlier(),
                        notes);
            }

            /** A store that fails does not stop the jobs: their results still reach the archive, and their machines are freed. */
            @Override
            public void tell(int job, Event event) {
                attempt(() -> store.journal().record(name(), job, event));
                watcher.on(job, event);
            }

            @Override
            public void trouble(String text) {
                troubles.add(text);
            }
        };
    }

    private void attempt(Runnable action) {
        try {
            action.run();
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
    }
}
