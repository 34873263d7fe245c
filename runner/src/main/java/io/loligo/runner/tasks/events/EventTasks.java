package io.loligo.runner.tasks.events;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The tasks that follow a command's output, and wait for patterns in it. */
public final class EventTasks {
    private static final List<String> KERNEL_FAULTS = List.of("BUG:", "INFO:", "ASSERTION", "general protection fault");

    /** Follows only new kernel messages. An old dmesg has no flag for that, so the existing lines are skipped. */
    private static final String DMESG =
            "if dmesg --help | grep -q follow-new; then exec dmesg -W; else n=$(dmesg | wc -l); dmesg -w | tail -n +$((n + 1)); fi";

    public static final List<Task> ALL = List.of(
            new SimpleTask("watch", """
                    Follows a command's output on each node into events-<node>, until it is unwound.

                        - watch:
                            command: drbdsetup events2 all
                            hosts: [drbd]              # every node unless given
                            sudo: true
                            name: events               # of the files, and for wait_for
                            forbid: [disk:Failed]      # fails the job whenever it occurs, also after the last wait

                    Patterns are regular expressions, and start at a word: disk:UpToDate does not find peer-disk:UpToDate.
                    If the command fails, so does the job.
                    """, EventTasks::planWatch),
            new SimpleTask("wait_for", """
                    Waits until every pattern has occurred on every node of a watch, in any order.

                        - wait_for: [role:Primary, disk:UpToDate]
                        - wait_for:
                            patterns: [replication:Established]
                            hosts: [drbd.0]
                            scope: [volume:0, volume:1]    # once for each of these, in a line that has it too
                            peers: true                    # and for as many different peer-node-id:N as there are other nodes
                            forbid: [disk:Inconsistent]    # in the lines that this wait reads
                            timeout: 30
                            watch: events

                    Each node has one read position. It stops just after the line that completes the node's share, so a line that
                    came earlier counts, and none counts for two waits. Await together what may come in either order.
                    """, EventTasks::planWait, true),
            new SimpleTask("watch.allow", """
                    Lifts some of a watch's forbidden patterns, as around a deliberate fault.

                        - watch.allow: [connection:NetworkFailure]    # or {patterns, hosts, watch}
                    """, (config, plan) -> planRule("watch.allow", config, plan, false)),
            new SimpleTask("watch.forbid", """
                    Forbids patterns in the lines that a watch gets from now on.

                        - watch.forbid: [connection:NetworkFailure]    # or {patterns, hosts, watch}
                    """, (config, plan) -> planRule("watch.forbid", config, plan, true)),
            new SimpleTask("dmesg", """
                    Follows each kernel's log into dmesg-<node>, and saves the serial console as console-<node>.log.

                        - dmesg: {hosts: [drbd], forbid: ['BUG:']}

                    It is a watch called dmesg. Unless given, it forbids BUG:, INFO:, ASSERTION and general protection fault.
                    """, EventTasks::planDmesg));

    private EventTasks() {}

    private static Step planWatch(Value config, Plan plan) {
        Mapping keys = TaskConfig.keys(
                "watch", TaskConfig.shorthand(config, "command"), plan, "command", "hosts", "sudo", "name", "forbid");
        String name = keys.text("name").orElse(Watch.USUAL_NAME);
        if (!name.matches("\\w[\\w.-]*")) {
            throw keys.originOf("name")
                    .problem("a watch's name is part of a file's, so give it only letters, digits and dashes.");
        }
        plan.shared(Watch.Planned.class, Watch.Planned::new).names.add(name);
        Command command = Command.script(TaskConfig.required(keys, "command").asText("'command'"));
        return new Watch(
                name,
                TaskConfig.hosts(keys, plan),
                keys.flag("sudo").orElse(false) ? command.asRoot() : command,
                patterns(keys, "forbid"));
    }

    private static Step planDmesg(Value config, Plan plan) {
        plan.requireRealMachines(config, "'dmesg' reads the kernel of the machine");
        Mapping keys = TaskConfig.keys("dmesg", config, plan, "hosts", "forbid");
        plan.shared(Watch.Planned.class, Watch.Planned::new).names.add("dmesg");
        Watch watch = new Watch(
                "dmesg",
                TaskConfig.hosts(keys, plan),
                Command.script(DMESG).shownAs("dmesg -W").asRoot(),
                keys.has("forbid") ? patterns(keys, "forbid") : KERNEL_FAULTS);
        return context -> {
            context.onUnwind(() -> Concurrent.onEach(
                    context.nodes(watch.hosts()),
                    node -> node.console()
                            .ifPresent(text -> LocalHost.write(
                                    context.archive().resolve("console-" + node.name() + ".log"), text))));
            watch.start(context);
        };
    }

    private static Step planWait(Value config, Plan plan) {
        Mapping keys = TaskConfig.keys(
                "wait_for",
                TaskConfig.shorthand(config, "patterns"),
                plan,
                "patterns",
                "hosts",
                "scope",
                "peers",
                "forbid",
                "timeout",
                "watch");
        return new Wait(
                watchOf(keys, plan),
                keys.get("hosts").map(plan::hosts),
                patterns(keys, "patterns"),
                patterns(keys, "scope"),
                keys.flag("peers").orElse(false),
                patterns(keys, "forbid"),
                keys.duration("timeout").orElse(Duration.ofSeconds(30)));
    }

    private static Step planRule(String task, Value config, Plan plan, boolean forbids) {
        Mapping keys =
                TaskConfig.keys(task, TaskConfig.shorthand(config, "patterns"), plan, "patterns", "hosts", "watch");
        String watch = watchOf(keys, plan);
        Optional<Predicate<Node>> hosts = keys.get("hosts").map(plan::hosts);
        List<String> patterns = patterns(keys, "patterns");
        return context -> Watch.streams(context, watch, hosts).forEach(stream -> stream.forbid(patterns, forbids));
    }

    private static String watchOf(Mapping keys, Plan plan) {
        Set<String> known = plan.shared(Watch.Planned.class, Watch.Planned::new).names;
        String name =
                keys.text("watch").orElse(known.size() == 1 ? known.iterator().next() : Watch.USUAL_NAME);
        if (!known.contains(name)) {
            throw keys.origin()
                    .problem("no earlier task is a 'watch' called " + name + ". "
                            + (known.isEmpty() ? "Add one." : Words.suggest(name, known)));
        } else if (keys.texts("patterns").isEmpty()) {
            throw keys.origin().problem("there are no 'patterns'. Give at least one.");
        }
        return name;
    }

    private static List<String> patterns(Mapping keys, String key) {
        return keys.get(key).stream()
                .flatMap(value -> value.asOneOrMore().stream())
                .map(pattern -> pattern.asPattern("an item of '" + key + "'").pattern())
                .toList();
    }
}
