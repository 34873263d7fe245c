package io.loligo.runner.tasks.events;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Held;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.function.Predicate;

/** Runs a command on some nodes, and saves each node's output in a file {@code <name>-<node>}. */
record Watch(String name, Predicate<Node> hosts, Command command, List<String> forbidden) implements Step {
    static final String USUAL_NAME = "events";

    private static final Script SCRIPT = Script.of(Watch.class, "watch.sh").withChanges();

    /** How long a watch that is ending waits for late output. */
    private static final String GRACE_SECONDS = "1";

    /** The names of the watches that have been planned so far. */
    static final class Planned {
        final Set<String> names = new HashSet<>();
    }

    private static final class Open {
        final Map<List<String>, EventStream> streams = new ConcurrentHashMap<>();
    }

    /** Returns a watch's streams for the given nodes or, if none are given, for all nodes on which it runs. */
    static List<EventStream> streams(Context context, String name, Optional<Predicate<Node>> hosts) {
        Map<List<String>, EventStream> open = context.shared(Open.class, Open::new).streams;
        List<Node> nodes = context.nodes(hosts.orElse(node -> open.containsKey(List.of(name, node.name()))));
        if (nodes.isEmpty() || nodes.stream().anyMatch(node -> !open.containsKey(List.of(name, node.name())))) {
            throw new InputException(
                    "The watch '" + name
                            + "' does not run on all of these nodes, or has been unwound. Start it there, outside any group that ends earlier.");
        }
        return nodes.stream()
                .map(node -> requireNonNull(open.get(List.of(name, node.name()))))
                .toList();
    }

    @Override
    public void start(Context context) throws InterruptedException {
        Map<List<String>, EventStream> open = context.shared(Open.class, Open::new).streams;
        Queue<EventStream> streams = new ConcurrentLinkedQueue<>();
        Queue<Held> commands = new ConcurrentLinkedQueue<>();
        // Registered first, so that this clean-up runs last, when every line has arrived.
        context.onUnwind(() -> Concurrent.onEach(streams, stream -> {
            open.values().remove(stream);
            stream.close();
            if (stream.violation.isDone()) {
                raise(stream);
            }
        }));
        context.atOnce(context.nodes(hosts), node -> {
            EventStream stream = new EventStream(node, context.archive().resolve(name + "-" + node.name()));
            streams.add(stream);
            open.put(List.of(name, node.name()), stream);
            stream.forbid(forbidden, true);
            context.inBackground(() -> raise(stream));
            Command follow =
                    SCRIPT.call("follow", command.text(), GRACE_SECONDS).shownAs(command.shown());
            commands.add(Held.start(context, node, command.needsRoot() ? follow.asRoot() : follow, stream::add));
        });
        context.onUnwind(() -> Concurrent.onEach(commands, Held::release));
    }

    private static void raise(EventStream stream) throws InterruptedException {
        try {
            throw stream.violation.get();
        } catch (ExecutionException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }
}
