package io.loligo.runner.tasks.faults;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Injects random faults while a workload runs. The schedule depends only on the seed and the config, never on the
 * clock.
 */
public final class Thrash implements Task {
    private static final List<String> ON_DAEMONS = List.of("kill", "stop", "pause");
    private static final List<String> ON_NETWORK = List.of("partition", "packet_loss", "delay");
    private static final int SEEDS = 1_000_000;

    private record Round(String action, Role role, Duration calm, Duration hold) {}

    /** The parsed config. {@code victims} maps each action to the roles that it may be applied to. */
    private record Settings(
            Map<String, List<Role>> victims, Duration calm, Duration hold, int rounds, List<Step> check) {
        Round draw(Random random) {
            String action = List.copyOf(victims.keySet()).get(random.nextInt(victims.size()));
            List<Role> roles = requireNonNull(victims.get(action));
            return new Round(
                    action, roles.get(random.nextInt(roles.size())), around(calm, random), around(hold, random));
        }

        private static Duration around(Duration usual, Random random) {
            return Duration.ofMillis(Math.round(usual.toMillis() * (0.5 + random.nextDouble())));
        }
    }

    @Override
    public String name() {
        return "thrash";
    }

    @Override
    public String help() {
        return """
                Injects random faults, one after another, while a workload runs.

                    - thrash:
                        actions: [kill, pause, partition]    # also stop, packet_loss, delay; default: kill and pause
                        roles: [server]                      # the targets; default: every daemon, or every node for network faults
                        calm: 10                             # the average time before each fault; default: 10 seconds
                        hold: 10                             # the average length of a fault; default: 10 seconds
                        rounds: 20                           # the most faults to inject; default: no limit
                        seed: 7                              # default: the job's 'seed', or else a random one
                        check: [ceph.healthy: ]              # tasks to run after each fault has been undone
                        tasks: [workload]                    # the workload

                With 'tasks', the faults stop when those tasks end. With only 'rounds', the job waits for that many faults. With
                neither, the faults continue in the background of the later tasks.

                A network fault is between the target's node and all others; packet_loss drops 20%, and delay adds about 200 ms.
                The same seed gives the same schedule. The schedule is in the job's log and in thrash.log.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = TaskConfig.keys(
                name(), config, plan, "actions", "roles", "calm", "hold", "seed", "rounds", "check", "tasks");
        Settings settings = new Settings(
                victims(keys, plan),
                keys.duration("calm").orElse(Duration.ofSeconds(10)),
                keys.duration("hold").orElse(Duration.ofSeconds(10)),
                keys.count("rounds").orElse(Integer.MAX_VALUE),
                plan.entries(keys.list("check")));
        List<Step> workload = plan.entries(keys.list("tasks"));
        Optional<Long> given =
                keys.number("seed").or(() -> plan.job().number("seed")).map(Double::longValue);
        return context -> {
            long seed = given.orElseGet(() -> ThreadLocalRandom.current().nextLong(SEEDS));
            context.addToSummary(Map.of("thrash_seed", seed));
            if (workload.isEmpty() && keys.has("rounds")) {
                thrash(settings, seed, context);
                return;
            }
            Step beside = own -> own.inBackground(() -> thrash(settings, seed, own));
            if (workload.isEmpty()) {
                beside.start(context);
            } else {
                context.run(Stream.concat(Stream.of(beside), workload.stream()).toList());
            }
        };
    }

    private static Map<String, List<Role>> victims(Mapping keys, Plan plan) {
        Map<String, List<Role>> victims = new TreeMap<>();
        Value named = keys.get("roles").orElse(new Scalar.Null(keys.origin()));
        for (String action : keys.has("actions") ? keys.texts("actions") : List.of("kill", "pause")) {
            if (ON_DAEMONS.contains(action)) {
                victims.put(action, Daemon.select(plan, named));
            } else if (ON_NETWORK.contains(action)) {
                plan.requireRealMachines(keys, "'" + action + "' changes the network of the machine");
                victims.put(
                        action,
                        plan.roles().stream()
                                .filter(any -> plan.roles().size() > 1)
                                .flatMap(node -> node.stream()
                                        .filter(role -> named.isNull()
                                                || keys.texts("roles").stream().anyMatch(role::answersTo))
                                        .limit(1))
                                .toList());
            } else {
                throw keys.originOf("actions")
                        .problem("there is no action '" + action + "'. "
                                + Words.suggest(
                                        action,
                                        Stream.concat(ON_DAEMONS.stream(), ON_NETWORK.stream())
                                                .toList()));
            }
        }
        if (victims.isEmpty() || victims.containsValue(List.of())) {
            throw keys.origin()
                    .problem(
                            "'thrash' has nothing to strike. Start a 'daemon' before it, or give the job two nodes and a network fault among the 'actions'.");
        }
        return victims;
    }

    private static void thrash(Settings settings, long seed, Context context) throws InterruptedException {
        // Random returns similar first numbers for similar seeds, so scramble the seed.
        Random random = new Random(new SplittableRandom(seed).nextLong());
        note("seed " + seed, context);
        for (int number = 1; number <= settings.rounds; number++) {
            Round round = settings.draw(random);
            Thread.sleep(round.calm.toMillis());
            note(
                    "round %d: after %d ms, %s %s for %d ms"
                            .formatted(number, round.calm.toMillis(), round.action, round.role, round.hold.toMillis()),
                    context);
            context.run(List.of(fault(round), any -> Thread.sleep(round.hold.toMillis())));
            context.run(settings.check);
        }
    }

    private static Step fault(Round round) {
        if (ON_NETWORK.contains(round.action)) {
            Predicate<Node> victim = node -> node.roles().contains(round.role);
            return new NetworkFault(
                    round.action.equals("delay")
                            ? new NetworkFault.Delay(200, 50)
                            : new NetworkFault.Loss(round.action.equals("partition") ? 1 : 0.2),
                    NetworkFault.between(List.of(victim, victim.negate())),
                    "");
        }
        return context -> {
            Daemon daemon = Daemon.of(context, round.role);
            context.onUnwind(() -> daemon.tell(round.action.equals("pause") ? Daemon.Verb.RESUME : Daemon.Verb.START));
            // An interrupt would leave the daemon's reply unread, and the next request would take it for its own.
            Concurrent.shielded(() -> daemon.tell(Daemon.Verb.valueOf(round.action.toUpperCase(Locale.ROOT))));
        };
    }

    private static void note(String line, Context context) {
        context.log(line);
        try {
            Files.writeString(
                    context.archive().resolve("thrash.log"),
                    line + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new InfrastructureFailure("Cannot write thrash.log: " + Words.cause(e) + ".", e);
        }
    }
}
