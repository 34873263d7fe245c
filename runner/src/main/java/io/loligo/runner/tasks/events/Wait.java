package io.loligo.runner.tasks.events;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import io.loligo.runner.task.TimeLimit;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Waits until each pattern has matched on each node, in any order.
 *
 * @param scope if not empty, each pattern must match once for each of these, in a line that also matches it
 * @param peers whether each pattern must match once for each other node, as told by DRBD's {@code peer-node-id}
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
    private static final Pattern PEER = Pattern.compile("\\bpeer-node-id:[0-9]+");

    @Override
    public void start(Context context) throws InterruptedException {
        TimeLimit deadline = TimeLimit.after(timeout);
        List<EventStream> streams = Watch.streams(context, watch, hosts);
        Map<EventStream, String> missing = new ConcurrentHashMap<>();
        int otherNodes = context.nodes().size() - 1;
        Concurrent.reportingWait(
                "'" + String.join("', '", patterns) + "' in the watch " + watch,
                () -> "",
                () -> context.atOnce(
                        streams,
                        stream -> await(stream, peers ? otherNodes : 1, deadline)
                                .ifPresent(what -> missing.put(stream, what))));
        if (!missing.isEmpty()) {
            throw new TaskFailure("Waited " + deadline + " in vain for "
                    + streams.stream()
                            .filter(missing::containsKey)
                            .map(missing::get)
                            .collect(joining("; ")));
        }
    }

    /**
     * Waits on one node, and returns a description of the patterns that did not match in time. Peers are counted rather
     * than named, because DRBD derives their ids from the addresses if a resource has no {@code node-id}.
     *
     * @param needed for how many different peers each pattern must match; 1 without {@code peers}
     */
    private Optional<String> await(EventStream stream, int needed, TimeLimit deadline) throws InterruptedException {
        List<List<String>> members = scope.isEmpty()
                ? List.of(List.of())
                : scope.stream().map(List::of).toList();
        Map<List<String>, Set<String>> unmet = new LinkedHashMap<>();
        patterns.forEach(pattern -> members.forEach(member ->
                unmet.put(Stream.concat(Stream.of(pattern), member.stream()).toList(), new TreeSet<>())));
        Optional<String> examined = unmet.isEmpty() || needed == 0
                ? Optional.empty()
                : stream.read(deadline, (line, number) -> {
                    Predicate<List<String>> holds =
                            all -> all.stream().allMatch(pattern -> stream.matches(pattern, line));
                    Optional<String> peer = peers
                            ? PEER.matcher(line)
                                    .results()
                                    .map(MatchResult::group)
                                    .findFirst()
                            : Optional.of("");
                    if (peer.isPresent() && members.stream().anyMatch(holds)) {
                        forbidden.stream()
                                .filter(pattern -> stream.matches(pattern, line))
                                .findFirst()
                                .ifPresent(pattern -> {
                                    throw stream.forbiddenAt(pattern, number, line);
                                });
                        unmet.keySet().stream()
                                .filter(holds)
                                .forEach(all -> requireNonNull(unmet.get(all)).add(peer.get()));
                        unmet.values().removeIf(seen -> seen.size() >= needed);
                    }
                    return !unmet.isEmpty();
                });
        return examined.map(lines -> unmet.entrySet().stream()
                        .map(each -> "'" + String.join("' with '", each.getKey()) + "'"
                                + (peers ? missingPeers(each.getValue(), needed) : ""))
                        .collect(joining(", "))
                + " on " + stream.node.name() + " (" + lines + ")");
    }

    private static String missingPeers(Set<String> seen, int needed) {
        return " for " + (needed - seen.size()) + " of " + Words.count(needed, "peer")
                + (seen.isEmpty() ? "" : ", other than " + String.join(" and ", seen));
    }
}
