package io.loligo.runner.job;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.node.Access;
import io.loligo.runner.node.Cluster;
import io.loligo.runner.node.RemoteNode;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.task.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The one way to run a job. */
public final class JobRunner {
    private final Provisioner provisioner;
    private final Access access;
    private final Keep keep;

    private final Consumer<String> leaks;

    /** Tells {@code leaks} of machines that could not be destroyed, which is no fault of their job. */
    public JobRunner(Provisioner provisioner, Access access, Keep keep, Consumer<String> leaks) {
        this.provisioner = provisioner;
        this.access = access;
        this.keep = keep;

        this.leaks = leaks;
    }

    /**
     * A job's place in its run.
     *
     * @param config the job's own, with its name, id and owner added
     */
    public record Assignment(String run, PlannedJob job, Mapping config, Path directory, boolean last) {}

    /** The whole life of a job. An interrupt unwinds it, and is still pending when this returns. */
    public Verdict run(Assignment assignment, Consumer<Event> events) {
        try (JobRecord record = new JobRecord(assignment.directory, assignment.config, events);
                Machines machines = new Machines(provisioner, record, leaks)) {
            try (Engine engine = new Engine(record, assignment.job.settings());
                    Cluster cluster = new Cluster(
                            machines.acquire(assignment.job, assignment.run), access, record.archive, record::tell)) {
                List<RemoteNode> nodes = cluster.connect(
                        assignment.job.roles(), assignment.job.settings().testPath(), engine::raise);
                machines.markReached();
                record.tell(new Event.Entered(
                        Status.RUNNING,
                        nodes.stream()
                                .map(node -> node.name() + " " + node.roles())
                                .collect(joining(", "))));
                engine.run(nodes, steps(assignment.job, nodes, record));
            } catch (InterruptedException e) {
                record.judge.hear(e);
                Thread.currentThread().interrupt();
            } catch (RuntimeException | Error e) {
                record.judge.hear(e);
            }
            Verdict verdict = record.conclude();
            machines.keepIf(
                    keep.keeps(verdict, assignment.last, Thread.currentThread().isInterrupted()));
            return verdict;
        }
    }

    /** Gives a job that was never started its verdict and its directory. */
    public static void abandon(Assignment assignment, String why, Consumer<Event> events) {
        try (JobRecord record = new JobRecord(assignment.directory, assignment.config, events)) {
            record.judge.hear(new UnavailableException(why));
            record.conclude();
        }
    }

    private static List<Step> steps(PlannedJob job, List<RemoteNode> nodes, JobRecord record) {
        JobSettings settings = job.settings();
        List<Step> steps = new ArrayList<>(List.of(
                settings.first(),
                new TestDirectory(nodes, record, settings),
                new Preparation(nodes, settings.prepare()),
                settings.kernel(),
                new CoreDumps(nodes),
                new KernelLog(nodes, settings.ignoredKernelLines())));
        steps.addAll(job.steps());
        return steps;
    }
}
