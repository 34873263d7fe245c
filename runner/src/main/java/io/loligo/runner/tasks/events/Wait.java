package io.loligo.runner.tasks.events;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import io.loligo.runner.task.TimeLimit;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Waits until each pattern has occurred on each node, for each member of the scope, in any order.
 *
 * @param scope patterns that a line must also match to count for that member
 * @param peers whether the scope is, for each node, the other nodes, as DRBD names them
 */
record Wait(
        String watch,
        Optional<Predicate<Node>> hosts,
        List<String> patterns,
        List<String> scope,
        boolean peers,
        List<String> forbidden,
        Duration timeout)
        implements Step {
    @Override
    public void start(Context context) throws InterruptedException {
        TimeLimit deadline = TimeLimit.after(timeout);
        List<EventStream> streams = Watch.streams(context, watch, hosts);
        Map<EventStream, String> missing = new ConcurrentHashMap<>();
        context.atOnce(
                streams,
                stream -> await(stream, members(stream.node, context), deadline)
                        .ifPresent(what -> missing.put(stream, what)));
        if (!missing.isEmpty()) {
            throw new TaskFailure("Waited " + deadline + " in vain for "
                    + streams.stream()
                            .filter(missing::containsKey)
                            .map(missing::get)
                            .collect(joining("; ")));
        }
    }

    /** Each is a list of patterns. With no scope there is one member, which every line is of. */
    private List<List<String>> members(Node node, Context context) {
        List<Node> all = context.nodes();
        List<List<String>> others = peers
                ? IntStream.range(0, all.size())
                        .filter(index -> !all.get(index).equals(node))
                        .mapToObj(index -> List.of("peer-node-id:" + index))
                        .toList()
                : List.of(List.of());
        return scope.isEmpty()
                ? others
                : others.stream()
                        .flatMap(peer -> scope.stream()
                                .map(member -> Stream.concat(peer.stream(), Stream.of(member))
                                        .toList()))
                        .toList();
    }

    /** Returns what is missing. */
    private Optional<String> await(EventStream stream, List<List<String>> members, TimeLimit deadline)
            throws InterruptedException {
        Set<List<String>> unmet = new LinkedHashSet<>();
        patterns.forEach(pattern -> members.forEach(member ->
                unmet.add(Stream.concat(Stream.of(pattern), member.stream()).toList())));
        Optional<String> examined = unmet.isEmpty()
                ? Optional.empty()
                : stream.read(deadline, (line, number) -> {
                    Predicate<List<String>> holds =
                            all -> all.stream().allMatch(pattern -> stream.matches(pattern, line));
                    for (String pattern : members.stream().anyMatch(holds) ? forbidden : List.<String>of()) {
                        if (stream.matches(pattern, line)) {
                            throw stream.forbiddenAt(pattern, number, line);
                        }
                    }
                    unmet.removeIf(holds);
                    return !unmet.isEmpty();
                });
        return examined.map(lines ->
                unmet.stream()
                                .map(all -> "'" + String.join("' with '", all) + "'")
                                .collect(joining(", ")) + " on " + stream.node.name() + " (" + lines + ")");
    }
}
