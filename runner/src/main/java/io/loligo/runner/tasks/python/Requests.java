package io.loligo.runner.tasks.python;

import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Exit;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import io.loligo.runner.tasks.packages.Builds;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Serves the requests of a job's Python process. Each request gets a thread, so that a slow one blocks no other. */
final class Requests implements AutoCloseable {
    private final PythonProcess python;
    private final List<PreparedNode> nodes;
    private final Context context;
    private final Plan plan;
    private final Step prompt;
    private final Map<Long, Thread> threads = new ConcurrentHashMap<>();
    /** The commands that are running, and those whose connection was lost and which may still be running. */
    private final Map<Long, PythonCommand> commands = new ConcurrentHashMap<>();

    Requests(PythonProcess python, List<PreparedNode> nodes, Context context, Plan plan, Step prompt) {
        this.python = python;
        this.nodes = nodes;
        this.context = context;
        this.plan = plan;
        this.prompt = prompt;
    }

    /** Dispatches a message without blocking. */
    void receive(FromPython message, byte[] data) {
        if (message instanceof FromPython.Request request) {
            Thread thread = new Thread(() -> answer(request, data), "Python's request");
            threads.put(request.id(), thread);
            thread.start();
        } else if (message instanceof FromPython.Abort abort) {
            Optional.ofNullable(threads.get(abort.id())).ifPresent(Thread::interrupt);
        } else if (message instanceof FromPython.Taken taken) {
            Optional.ofNullable(commands.get(taken.id())).ifPresent(command -> command.taken(taken.count()));
        }
    }

    private void answer(FromPython.Request request, byte[] data) {
        long id = request.id();
        try {
            if (request.call() instanceof Call.Run run) {
                run(id, run, data);
            } else {
                python.send(new ToPython.Reply(id, valueOf(request.call(), data), null, false));
            }
        } catch (InterruptedException | IOException | RuntimeException | Error e) {
            String output = e instanceof TaskFailure failure ? "\n" + failure.output() : "";
            python.send(new ToPython.Reply(id, null, Words.cause(e) + output, e instanceof InfrastructureFailure));
        } finally {
            threads.remove(id);
        }
    }

    private void run(long id, Call.Run run, byte[] input) throws InterruptedException {
        PythonCommand command = new PythonCommand(id, python);
        commands.put(id, command);
        boolean mayStillRun = false;
        try {
            command.start(nodes.get(run.node()), run);
            python.send(new ToPython.Reply(id, null, null, false));
            mayStillRun = command.finish(run, input) instanceof Exit.Lost;
        } finally {
            if (!mayStillRun) {
                commands.remove(id);
            }
        }
    }

    private @Nullable Object valueOf(Call call, byte[] data) throws IOException, InterruptedException {
        if (call instanceof Call.Forward forward) {
            InetSocketAddress address = node(forward.node()).forward(forward.port());
            return List.of(address.getHostString(), address.getPort());
        } else if (call instanceof Call.CheckOut wanted) {
            return plan.checkout(Value.of(wanted.url(), Origin.BUILT_IN), wanted.revision())
                    .toString();
        } else if (call instanceof Call.FindBuild wanted) {
            return Builds.lookUp(Mapping.of(wanted.keys(), Origin.BUILT_IN), node(wanted.node()), plan);
        }
        perform(call, data);
        return null;
    }

    private void perform(Call call, byte[] data) throws IOException, InterruptedException {
        if (call instanceof Call.Write write) {
            Optional.ofNullable(commands.get(write.command()))
                    .orElseThrow(() -> new IOException("the command has ended"))
                    .write(data);
        } else if (call instanceof Call.CloseInput close) {
            Optional.ofNullable(commands.get(close.command())).ifPresent(PythonCommand::closeInput);
        } else if (call instanceof Call.Fetch fetch) {
            node(fetch.node())
                    .fetch(
                            fetch.directory(),
                            Path.of(fetch.target()),
                            name -> context.log("Skipped " + name + ": it leads out of " + fetch.target() + "."));
        } else if (call instanceof Call.Reboot reboot) {
            node(reboot.node()).reboot(duration(reboot.seconds()));
        } else if (call instanceof Call.Reconnect reconnect) {
            node(reconnect.node()).reconnect(duration(reconnect.seconds()));
        } else if (call instanceof Call.Power power && power.on()) {
            node(power.node()).powerOn();
        } else if (call instanceof Call.Power power) {
            node(power.node()).powerOff();
        } else if (call instanceof Call.Prompt) {
            context.run(List.of(prompt));
        }
    }

    private Node node(int index) {
        return nodes.get(index).node();
    }

    private static Duration duration(double seconds) {
        return Duration.ofMillis(Math.round(seconds * 1000));
    }

    /** Interrupts every request and command, without waiting for them to end. */
    void abortAll() {
        threads.values().forEach(Thread::interrupt);
    }

    /** Stops every command, and waits for that. Python must have exited, so that it starts no more commands. */
    @Override
    public void close() {
        abortAll();
        List.copyOf(threads.values()).forEach(Uninterruptibles::joinUninterruptibly);
        Concurrent.shielded(() -> Concurrent.onEach(List.copyOf(commands.values()), PythonCommand::stop));
    }
}
