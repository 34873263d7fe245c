package io.loligo.runner.tasks.faults;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Held;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The tasks that cause and heal network faults. */
public final class NetworkTasks {
    private static final List<String> KEYS = List.of("between", "from", "to", "ports", "duration");

    /** The most ports that iptables accepts in one rule. A range counts as two. */
    private static final int MAX_PORTS = 15;

    public static final List<Task> ALL = List.of(
            new SimpleTask(
                    "partition",
                    """
                    Blocks the network traffic between roles.

                        - partition: {between: [[mon.a], [mon.b, mon.c]]}    # both directions, between each pair of groups
                        - partition: {from: client, to: osd.0, ports: [6789, 6800-7300], duration: 30}    # one direction

                    A side is one or more roles, types of role or host names. 'ports' matches the source or the destination port, and
                    defaults to all traffic. With 'duration', the task waits that long and then ends the fault. Without it, the fault
                    lasts until 'heal' or unwinding.

                    Loligo's own SSH connection stays up, and a node ends the fault by itself if Loligo dies. The nodes need iptables.
                    """,
                    (config, plan) -> plan("partition", config, plan, List.of(), keys -> new NetworkFault.Loss(1))),
            new SimpleTask(
                    "packet_loss",
                    """
                    Drops a percentage of the packets between roles.

                        - packet_loss: {between: [client, server], percent: 10}

                    'percent' is required. The keys between, from, to, ports and duration work as in 'partition'.
                    """,
                    (config, plan) -> plan("packet_loss", config, plan, List.of("percent"), NetworkTasks::loss)),
            new SimpleTask(
                    "delay",
                    """
                    Delays the packets between roles.

                        - delay: {between: [client, server], ms: 200, jitter_ms: 20}

                    'ms' is required, and is the delay in each direction. 'jitter_ms' defaults to 0. The keys between, from, to, ports
                    and duration work as in 'partition'. The nodes need tc and the kernel's netem. A node can have one delay at a time.
                    """,
                    (config, plan) -> plan(
                            "delay",
                            config,
                            plan,
                            List.of("ms", "jitter_ms"),
                            keys -> new NetworkFault.Delay(
                                    Math.round(TaskConfig.required(keys, "ms").asNumber("'ms'")),
                                    keys.count("jitter_ms").orElse(0)))),
            new SimpleTask("heal", """
                    Ends every partition, packet loss and delay.

                        - heal:
                    """, (config, plan) -> {
                TaskConfig.keys("heal", config, plan);
                return NetworkTasks::heal;
            }));

    private NetworkTasks() {}

    private static void heal(Context context) throws InterruptedException {
        Queue<Held> faults = context.shared(NetworkFault.InPlace.class, NetworkFault.InPlace::new).faults;
        List<Held> now = List.copyOf(faults);
        context.atOnce(now, Held::release);
        faults.removeAll(now);
    }

    private static NetworkFault.Effect loss(Mapping keys) {
        double percent = TaskConfig.required(keys, "percent").asNumber("'percent'");
        if (percent > 100) {
            throw keys.originOf("percent").problem("'percent' must be from 0 to 100.");
        }
        return new NetworkFault.Loss(percent / 100);
    }

    private static Step plan(
            String task, Value config, Plan plan, List<String> own, Function<Mapping, NetworkFault.Effect> effect) {
        plan.requireRealMachines(config, "'" + task + "' changes the network of the machine");
        Mapping keys = TaskConfig.keys(
                task, config, plan, Stream.concat(KEYS.stream(), own.stream()).toArray(String[]::new));
        boolean oneWay = keys.has("from") || keys.has("to");
        List<Value> sides = oneWay
                ? List.of(TaskConfig.required(keys, "from"), TaskConfig.required(keys, "to"))
                : keys.list("between");
        if (sides.size() < 2
                || (oneWay && keys.has("between"))
                || sides.stream().anyMatch(side -> side.asOneOrMore().isEmpty())) {
            throw config.origin()
                    .problem("'" + task + "' needs either 'between', with two or more sides, or 'from' and 'to'.");
        }
        requireApart(sides, plan);
        List<Predicate<Node>> groups = sides.stream().map(plan::hosts).toList();
        Step fault = new NetworkFault(
                effect.apply(keys),
                oneWay
                        ? List.of(new NetworkFault.Direction(groups.get(0), groups.get(1)))
                        : NetworkFault.between(groups),
                ports(keys));
        Optional<Duration> duration = keys.duration("duration");
        return duration.isEmpty()
                ? fault
                : context -> context.run(
                        List.of(fault, any -> Thread.sleep(duration.get().toMillis())));
    }

    private static void requireApart(List<Value> sides, Plan plan) {
        for (List<Role> node : plan.roles()) {
            Predicate<Value> names = name -> name.asText("a role").equals("all")
                    || node.stream().anyMatch(role -> role.answersTo(name.asText("a role")));
            if (sides.stream()
                            .filter(side -> side.asOneOrMore().stream().anyMatch(names))
                            .count()
                    > 1) {
                throw sides.get(0)
                        .origin()
                        .problem("the node " + node + " is on two sides. Name roles that are on different nodes.");
            }
        }
    }

    private static String ports(Mapping keys) {
        String ports = String.join(",", keys.texts("ports")).replace('-', ':');
        List<String> numbers = ports.isEmpty() ? List.of() : List.of(ports.split("[,:]", -1));
        if (numbers.size() > MAX_PORTS
                || numbers.stream()
                        .anyMatch(number -> !number.matches("[1-9][0-9]{0,4}") || Integer.parseInt(number) > 65535)) {
            throw keys.originOf("ports")
                    .problem("'ports' takes up to " + MAX_PORTS
                            + " numbers from 1 to 65535, alone or as ranges such as 6800-7300.");
        }
        return ports;
    }
}
