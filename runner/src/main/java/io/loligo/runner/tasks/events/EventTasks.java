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
                    Runs a command on each node until the task is unwound, and records its output for 'wait_for'.

                        - watch:
                            command: drbdsetup events2 all    # required
                            hosts: [drbd]              # roles, types of role or host names; default: every node
                            sudo: true                 # default: false
                            name: events               # the default; 'wait_for' refers to the watch by this name
                            forbid: [disk:Failed]      # a match fails the job at any time, even after the last wait

                    The output is saved in the archive as <name>-<node>. If the command fails, so does the job. Patterns are regular
                    expressions that match at word boundaries, so disk:UpToDate does not match peer-disk:UpToDate.
                    """, EventTasks::planWatch),
            new SimpleTask("wait_for", """
                    Waits until every pattern has matched on every node of a watch, in any order.

                        - wait_for: [role:Primary, disk:UpToDate]    # short for 'patterns'
                        - wait_for:
                            patterns: [replication:Established]
                            hosts: [drbd.0]                # default: every node of the watch
                            scope: [volume:0, volume:1]    # each pattern must match once with each of these in the same line
                            peers: true                    # and once for each other node, by peer-node-id:N; default: false
                            forbid: [disk:Inconsistent]    # fails the job if it is in a line of the scope that this wait reads
                            timeout: 30                    # default: 30 seconds
                            watch: events                  # default: the job's only watch, or else 'events'

                    On each node, a wait starts reading where the previous wait stopped, and stops after the line that completes its
                    patterns. So a line that arrived before the wait started counts, but no line counts for two waits. Put events that
                    may come in either order into one wait.
                    """, EventTasks::planWait, true),
            new SimpleTask("watch.allow", """
                    Stops forbidding some of a watch's patterns, for example during a deliberate fault.

                        - watch.allow: [connection:NetworkFailure]    # short for 'patterns'
                        - watch.allow: {patterns: [disk:Failed], hosts: [drbd.0], watch: events}

                    Write each pattern exactly as it was forbidden. 'hosts' and 'watch' have the same defaults as in 'wait_for'.
                    """, (config, plan) -> planRule("watch.allow", config, plan, false)),
            new SimpleTask("watch.forbid", """
                    Fails the job if any later line of a watch matches one of these patterns.

                        - watch.forbid: [connection:NetworkFailure]    # short for 'patterns'
                        - watch.forbid: {patterns: [disk:Failed], hosts: [drbd.0], watch: events}

                    'hosts' and 'watch' have the same defaults as in 'wait_for'.
                    """, (config, plan) -> planRule("watch.forbid", config, plan, true)),
            new SimpleTask("dmesg", """
                    Records each node's new kernel messages, and fails the job if one reports a kernel fault.

                        - dmesg: {hosts: [drbd], forbid: ['BUG:']}

                    'hosts' defaults to every node. 'forbid' defaults to BUG:, INFO:, ASSERTION and general protection fault. The task
                    is a watch named dmesg, so 'wait_for' can use it. The archive gets the messages as dmesg-<node>, and the serial
                    console as console-<node>.log.
                    """, EventTasks::planDmesg));

    private EventTasks() {}

    private static Step planWatch(Value config, Plan plan) {
        Mapping keys = TaskConfig.keys(
                "watch", TaskConfig.shorthand(config, "command"), plan, "command", "hosts", "sudo", "name", "forbid");
        String name = keys.text("name").orElse(Watch.USUAL_NAME);
        if (!name.matches("\\w[\\w.-]*")) {
            throw keys.originOf("name")
                    .problem("a watch's name is used in file names, so give it only letters, digits and dashes.");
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
