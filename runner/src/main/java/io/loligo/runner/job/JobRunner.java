package io.loligo.runner.job;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.Cluster;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a job, from acquiring its machines to releasing them. Every job goes through this class. */
public final class JobRunner {
    private JobRunner() {}

    /**
     * One attempt to run, and where its results go.
     *
     * @param config the job's config, with its name, id and owner added
     * @param earlier why each earlier attempt was dead
     * @param notes what happened while the job waited
     */
    public record Assignment(
            PlannedJob job,
            AttemptId attempt,
            Mapping config,
            Path directory,
            List<String> earlier,
            List<String> notes) {}

    /** Runs the job to its end. An interrupt unwinds the job, and the interrupt flag is still set on return. */
    public static void run(Assignment assignment, Reservation reservation, Access access, Supervisor supervisor) {
        PlannedJob job = assignment.job;
        try (JobRecord record = new JobRecord(assignment, supervisor);
                ReportedWait.Scope reports = ReportedWait.reportTo(report -> record.tell(new Event.Noted(report)));
                Machines machines = new Machines(reservation, record, supervisor::reportTrouble)) {
            try (StepRunner runner = new StepRunner(record, job.settings());
                    Cluster cluster = new Cluster(machines.acquire(job), access, record.archive, record::tell)) {
                List<RemoteNode> nodes =
                        cluster.connect(job.roles(), job.settings().testPath(), runner::raise);
                machines.markReached();
                supervisor.awaitTurn(() -> record.tell(
                        new Event.Entered(Status.BOOTING, "its machines are ready, and wait for its turn")));
                record.tell(new Event.Entered(
                        Status.RUNNING,
                        nodes.stream()
                                .map(node -> node.name() + " " + node.roles())
                                .collect(joining(", "))));
                runner.run(nodes, steps(job, nodes, runner, machines));
            } catch (InterruptedException e) {
                record.verdicts.record(e);
                Thread.currentThread().interrupt();
            } catch (Throwable e) {
                record.verdicts.record(e);
            }
            Verdict verdict = record.conclude();
            machines.reuseIfPassed(verdict);
            machines.keepIf(supervisor.conclude(verdict, machines.wereReached()));
        }
    }

    private static List<Step> steps(PlannedJob job, List<RemoteNode> nodes, StepRunner runner, Machines machines) {
        JobSettings settings = job.settings();
        KernelChecks kernelChecks = new KernelChecks(nodes, settings.ignoredKernelLines());
        List<Step> steps = new ArrayList<>(List.of(
                settings.first(),
                new TestDirectory(nodes, runner.record, settings),
                new Preparation(nodes, settings.prepare()),
                context -> machines.markPrepared(nodes),
                new ExportEnvironment(nodes, settings),
                settings.kernel(),
                kernelChecks));
        steps.addAll(job.steps());
        steps.add(new EarlyChecks(nodes, kernelChecks, runner.reports));
        return steps;
    }
}
