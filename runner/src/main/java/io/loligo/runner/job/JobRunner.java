package io.loligo.runner.job;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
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
    private final Access access;
    private final Keeping keep;
    private final Consumer<String> leaks;

    /** Tells {@code leaks} of machines that could not be destroyed, which is no fault of their job. */
    public JobRunner(Access access, Keeping keep, Consumer<String> leaks) {
        this.access = access;
        this.keep = keep;
        this.leaks = leaks;
    }

    /**
     * A job's place in its run.
     *
     * @param config the job's own, with its name, id and owner added
     * @param earlier why each earlier try was dead
     * @param notes what happened while it waited
     */
    public record Assignment(
            PlannedJob job, Mapping config, Path directory, boolean last, List<String> earlier, List<String> notes) {}

    /** Whoever started the job. */
    public interface Supervisor {
        /** Its machines are ready, but it may have been booted ahead of its turn. */
        void awaitTurn(Runnable ifWaiting) throws InterruptedException;

        /** Why it was interrupted. */
        String stopReason();

        /** Asked before the summary is written. False if the job has been taken from this process. */
        default boolean mayRecord(Event.Judged verdict) {
            return true;
        }

        boolean wantsAnotherTry(Verdict verdict, boolean hadMachines);
    }

    /** The whole life of a job. An interrupt unwinds it, and is still pending when this returns. */
    public Verdict run(Assignment assignment, Provisioner.Room room, Supervisor supervisor, Consumer<Event> events) {
        PlannedJob job = assignment.job;
        try (JobRecord record = new JobRecord(assignment, supervisor::stopReason, events);
                Machines machines = new Machines(room, record, leaks)) {
            try (Engine engine = new Engine(record, job.settings());
                    Cluster cluster = new Cluster(machines.acquire(job), access, record.archive, record::tell)) {
                List<RemoteNode> nodes =
                        cluster.connect(job.roles(), job.settings().testPath(), engine::raise);
                machines.markReached();
                supervisor.awaitTurn(() -> record.tell(
                        new Event.Entered(Status.BOOTING, "its machines are ready, and wait for its turn")));
                record.tell(new Event.Entered(
                        Status.RUNNING,
                        nodes.stream()
                                .map(node -> node.name() + " " + node.roles())
                                .collect(joining(", "))));
                engine.run(nodes, steps(job, nodes, record));
            } catch (InterruptedException e) {
                record.judge.hear(e);
                Thread.currentThread().interrupt();
            } catch (RuntimeException | Error e) {
                record.judge.hear(e);
            }
            Verdict verdict = record.conclude(supervisor::mayRecord);
            boolean again = supervisor.wantsAnotherTry(verdict, machines.wereReached());
            machines.keepIf(!again
                    && keep.keeps(
                            verdict, assignment.last, Thread.currentThread().isInterrupted()));
            return verdict;
        }
    }

    /** Gives a job that was never started its verdict and its directory. */
    public static void abandon(Assignment assignment, String why, Consumer<Event> events) {
        try (JobRecord record = new JobRecord(assignment, () -> why, events)) {
            record.judge.hear(new InterruptedException());
            record.conclude(verdict -> true);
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
