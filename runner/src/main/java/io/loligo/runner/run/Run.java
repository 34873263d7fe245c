package io.loligo.runner.run;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.job.JobRunner;
import io.loligo.runner.node.Access;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.report.RunIndex;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** A run that has been checked and written down. No machine is made until {@link #execute}. */
public final class Run {
    private final RunSettings settings;
    private final RunArchive archive;
    private final Provisioner provisioner;
    private final Store store;
    private final List<JobRunner.Assignment> assignments;
    private final Set<String> troubles = Collections.synchronizedSet(new LinkedHashSet<>());

    /**
     * How a run ended, beyond its jobs' verdicts, which are in the store.
     *
     * @param troubles what could not be deleted or recorded
     */
    public record Outcome(boolean passed, boolean interrupted, List<String> troubles) {}

    private Run(RunSettings settings, RunArchive archive, List<PlannedJob> jobs, Provisioner provisioner, Store store) {
        this.settings = settings;
        this.archive = archive;
        this.provisioner = provisioner;
        this.store = store;
        this.assignments =
                jobs.stream().map(job -> assign(job, job.id() == jobs.size())).toList();
    }

    /** Leaves no trace if any job could never get its machines. */
    public static Run prepare(RunSettings settings, List<PlannedJob> jobs, Provisioner provisioner, Store store)
            throws InterruptedException {
        provisioner.check(jobs.stream()
                .filter(job -> !job.nodes().isEmpty())
                .map(job -> job.request(settings.name()))
                .toList());
        Optional<Path> elsewhere = settings.jobDirectory().map(RunArchive::makeJobDirectory);
        RunArchive archive = RunArchive.claim(
                settings.archive(),
                settings.name(),
                name -> store.runs().named(name).isPresent());
        elsewhere.ifPresent(directory -> archive.link(1, directory));
        Run run = new Run(settings, archive, jobs, provisioner, store);
        store.journal()
                .begin(new NewRun(
                        run.name(),
                        settings.suite(),
                        settings.owner(),
                        archive.directory(),
                        settings.origins(),
                        jobs.stream().map(job -> job.job().description()).toList()));
        return run;
    }

    public String name() {
        return archive.runName();
    }

    /** Returns once every job has a verdict. An interrupt unwinds the jobs that are running, and starts no more. */
    public Outcome execute(Access access, Event.Listener watcher) {
        JobRunner runner = new JobRunner(provisioner, access, settings.policy().keep(), troubles::add);
        Map<Integer, Boolean> passed = new ConcurrentHashMap<>();
        boolean interrupted = false;
        try {
            Concurrently.forEach(
                    assignments,
                    settings.policy().simultaneousJobs(),
                    each -> passed.put(
                            each.job().id(), runner.run(each, events(each, watcher)) instanceof Verdict.Passed));
        } catch (InterruptedException e) {
            interrupted = true;
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
        String why = interrupted ? "interrupted before it started" : "not started, since the run could not go on";
        for (JobRunner.Assignment each : assignments) {
            if (passed.putIfAbsent(each.job().id(), false) == null) {
                attempt(() -> JobRunner.abandon(each, why, events(each, watcher)));
            }
        }
        attempt(() -> Concurrently.shielded(() -> provisioner.finish(name())));
        attempt(() -> store.journal().end(name()));
        attempt(() -> RunIndex.write(store, name()));
        return new Outcome(!passed.containsValue(false), interrupted || Thread.interrupted(), List.copyOf(troubles));
    }

    /** A store that fails does not stop the jobs: their results still reach the archive, and their machines are freed. */
    private Consumer<Event> events(JobRunner.Assignment assignment, Event.Listener watcher) {
        return event -> {
            attempt(() -> store.journal().record(name(), assignment.job().id(), event));
            watcher.on(assignment.job().id(), event);
        };
    }

    private void attempt(Runnable action) {
        try {
            action.run();
        } catch (UnavailableException e) {
            troubles.add(Words.cause(e));
        }
    }

    private JobRunner.Assignment assign(PlannedJob job, boolean last) {
        Mapping config = job.job()
                .config()
                .with("name", name())
                .with(
                        "job_id",
                        job.job()
                                .config()
                                .text("job_id")
                                .filter(any -> job.job().fragments().isEmpty())
                                .orElse(Integer.toString(job.id())))
                .with("description", job.job().description())
                .with("owner", settings.owner())
                .with("archive_path", archive.job(job.id()));
        return new JobRunner.Assignment(name(), job, config, archive.job(job.id()), last);
    }
}
