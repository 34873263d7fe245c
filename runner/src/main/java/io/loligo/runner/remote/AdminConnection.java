package io.loligo.runner.remote;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.TaskFailure;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A login to one machine outside any job. Its commands are not logged. */
public final class AdminConnection implements AutoCloseable {
    private final Link link;
    private final RemoteNode node;

    public AdminConnection(Machine machine, Access access) throws InterruptedException {
        this(machine, access, Lease.NOTHING);
    }

    public AdminConnection(Machine machine, Access access, Lease lease) throws InterruptedException {
        link = new Link(machine, access, lease.adviceIfUnreachable(machine));
        Optional<String> obstacle =
                link.open(machine.kind().isPreexisting() ? access.shortTimeout() : access.timeout());
        if (obstacle.isPresent()) {
            throw new InfrastructureFailure("Cannot log in to " + machine.name() + ". " + obstacle.get());
        }
        node = new RemoteNode(
                new NodeFacts(machine, List.of(), link.session().probe().volumes(), "", ""),
                link,
                new Shell(machine.name(), link, JobLog.discarding(), ""),
                Lease.NOTHING,
                Map.of(
                        "LOGIN_HOME",
                        link.session().probe().home(),
                        "STATE",
                        NodeFacts.stateDirectory(link.session().probe().home(), machine)));
    }

    /**
     * Returns the node. Its commands get {@code $LOGIN_HOME}, and {@code $STATE}, the directory in which jobs record
     * what to clean up.
     */
    public RemoteNode node() {
        return node;
    }

    /** Makes Loligo's own steps quicker, here and in each job that shares this login. */
    public void openStepShell() throws InterruptedException {
        if (stepShell().isEmpty()) {
            link.use(new StepShell(node));
        }
    }

    Optional<StepShell> stepShell() {
        return link.stepShell();
    }

    /**
     * Runs a command and returns its output. A failure counts as an infrastructure failure, as it is not part of a
     * test.
     */
    @CanIgnoreReturnValue
    public String output(Command command) throws InterruptedException {
        return outputOf(command, node::output);
    }

    /** Like {@link #output}, by way of {@link RemoteNode#outputOfStep}. */
    @CanIgnoreReturnValue
    public String outputOfStep(Command step) throws InterruptedException {
        return outputOf(step, node::outputOfStep);
    }

    private String outputOf(Command command, Concurrently.Work<Command, String> run) throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start(
                "a command on " + node.name(),
                () -> command.shown().lines().findFirst().orElse(""))) {
            return run.apply(command);
        } catch (TaskFailure e) {
            throw new InfrastructureFailure((e.getMessage() + "\n" + e.output()).strip(), e);
        }
    }

    Link.Session session() {
        return link.session();
    }

    public boolean isOpen() {
        return link.session().connection().isOpen();
    }

    public String hostKey() {
        return node.route().hostKeys().get(0);
    }

    @Override
    public void close() {
        link.close();
    }
}
