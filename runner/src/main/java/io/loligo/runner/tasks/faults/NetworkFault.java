package io.loligo.runner.tasks.faults;

import io.loligo.facets.InputException;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Held;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Packet loss or delay between some nodes, which lasts until {@code heal} or unwinding.
 *
 * @param ports a list in the syntax of iptables, or empty for all ports
 */
record NetworkFault(Effect effect, List<Direction> directions, String ports) implements Step {
    private static final Script SCRIPT =
            Script.of(NetworkFault.class, "network.sh").withChanges();

    sealed interface Effect {}

    /** Drops this fraction of the packets. A fraction of 1 is a partition. */
    record Loss(double share) implements Effect {}

    record Delay(long millis, long jitterMillis) implements Effect {}

    record Direction(Predicate<Node> from, Predicate<Node> to) {}

    /** The job's network faults that are currently in effect. */
    static final class InPlace {
        final Queue<Held> faults = new ConcurrentLinkedQueue<>();
    }

    /** Returns both directions between each pair of groups. */
    static List<Direction> between(List<Predicate<Node>> groups) {
        return IntStream.range(0, groups.size())
                .boxed()
                .flatMap(from -> IntStream.range(0, groups.size())
                        .filter(to -> to != from)
                        .mapToObj(to -> new Direction(groups.get(from), groups.get(to))))
                .toList();
    }

    /**
     * Applies the fault. Packets are dropped at the receiver, so that the sender sees no error, and are delayed at the
     * sender.
     */
    @Override
    public void start(Context context) throws InterruptedException {
        Map<Node, Set<String>> peers = new LinkedHashMap<>();
        for (Direction direction : directions) {
            for (Node from : context.nodes(direction.from)) {
                for (Node to : context.nodes(direction.to)) {
                    if (from.address().equals(to.address())
                            || Stream.of(from, to)
                                    .anyMatch(node -> node.address().matches("127\\..*|::1|localhost"))) {
                        throw new InputException("There is no network between " + from.name() + " and " + to.name()
                                + " to disturb. Put the two sides on different machines.");
                    }
                    peers.computeIfAbsent(effect instanceof Delay ? from : to, any -> new TreeSet<>())
                            .add((effect instanceof Delay ? to : from).address());
                }
            }
        }
        context.atOnce(peers.entrySet(), each -> apply(context, each.getKey(), each.getValue()));
    }

    private void apply(Context context, Node node, Set<String> peers) throws InterruptedException {
        String[] output = node.output(Command.script(
                                "echo \"$SSH_CONNECTION\"; for peer in " + Command.quote(List.copyOf(peers))
                                        + "; do case $peer in *:*) echo \"$peer\" ;; *) getent ahostsv4 \"$peer\" | awk 'NR == 1 {print $1}' | grep . || echo \"$peer\" ;; esac; done")
                        .shownAs("look up " + peers))
                .strip()
                .split("\n");
        List<String> addresses = List.of(output).subList(output.length - peers.size(), output.length);
        List<String> arguments = new ArrayList<>(List.of(
                UUID.randomUUID().toString().substring(0, 8),
                output.length > peers.size() ? output[output.length - peers.size() - 1] : "",
                ports,
                effect instanceof Delay delay
                        ? delay.millis + "ms " + delay.jitterMillis + "ms"
                        : BigDecimal.valueOf(((Loss) effect).share).toPlainString()));
        arguments.addAll(addresses);
        Held held = Held.start(
                context,
                node,
                SCRIPT.call(effect instanceof Delay ? "delay_to" : "drop_from", arguments)
                        .asRoot(),
                line -> {});
        context.shared(InPlace.class, InPlace::new).faults.add(held);
    }
}
