package io.loligo.runner.tasks.phases;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs numbered steps in order, on all nodes in parallel. */
public final class Phases implements Task {
    private static final List<String> ORDER = List.of("init", "do", "hook_postprocess");
    private static final Pattern NAME = Pattern.compile("(?:(init|do|hook_postprocess)_)?([0-9]{3}(?:[_-].*)?)");

    /** One numbered step. If it has no selectors, it runs on every node. */
    private record Hook(
            String name, List<String> selectors, List<Command> commands, Optional<String> barrier, boolean always) {
        List<Role> rolesOn(Node node) {
            return node.roles().stream()
                    .filter(role -> selectors.isEmpty() || selectors.stream().anyMatch(role::answersTo))
                    .toList();
        }

        void run(Node node, int number) throws InterruptedException {
            for (Command command : selectors.isEmpty() || !rolesOn(node).isEmpty() ? commands : List.<Command>of()) {
                node.run(command.labelled("step " + name)
                        .with("LOLIGO_NUMBER", Integer.toString(number))
                        .with("LOLIGO_IDS", rolesOn(node).stream().map(Role::id).collect(joining(" "))));
            }
        }
    }

    @Override
    public String name() {
        return "phases";
    }

    @Override
    public String help() {
        return """
                Runs the job's numbered steps in order, on all nodes at once. Nodes wait for each other only at barriers.

                    phases:                                # a top-level list, to which each fragment can add
                    - do_010_prepare: mkdir -p data        # short for 'run'
                    - do_040_serve: {roles: [mon, osd.0], run: [./start $LOLIGO_IDS], sudo: true}
                    - do_069_healthy: {barrier: healthy}   # every node waits here for all the others
                    - do_950_stop: {run: ./stop, always: true}    # also runs after a failure
                    tasks:
                    - phases:                              # may list further steps

                A step's name is a prefix and three digits, and then any text. Steps run in the order of their prefix (init_, do_,
                hook_postprocess_; default: do_), and then of their number. A later step with the same name replaces the earlier
                one, and an empty step removes it.

                A step runs once on each node that has any of its 'roles', which may be types of role (default: every node).
                $LOLIGO_IDS has the ids of the matching roles, and $LOLIGO_NUMBER the node's index. 'sudo' and 'always' default
                to false. If a step fails on one node, the other nodes are stopped too, even at a barrier.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        plan.hosts(Value.of("all", config.origin()));
        Map<String, Entry<Value>> latest = new TreeMap<>();
        Stream.concat(plan.job().get(name()).stream(), Stream.of(config))
                .flatMap(steps -> steps.asOneOrMore().stream())
                .flatMap(item -> item.asMapping("a step, as in 'do_100_test: ./test',").entries().stream())
                .forEach(step -> latest.put(place(step.key()), step));
        List<Hook> hooks = new ArrayList<>();
        for (Entry<Value> step : latest.values()) {
            plan.checked(() -> step.value().isNull() || hooks.add(hook(step, plan)), false);
        }
        if (latest.values().stream().allMatch(step -> step.value().isNull())) {
            throw config.origin().problem("there are no steps. List them under a top-level 'phases'.");
        }
        return context -> run(hooks, context);
    }

    private static String place(Scalar name) {
        Matcher parts = NAME.matcher(name.text());
        if (!parts.matches()) {
            throw name.origin().problem("a step's name needs three digits, as in do_100_test or 100_test.");
        }
        return ORDER.indexOf(requireNonNullElse(parts.group(1), "do")) + parts.group(2);
    }

    private static Hook hook(Entry<Value> step, Plan plan) {
        Mapping keys = TaskConfig.shorthand(step.value(), "run")
                .allowOnly("a step", List.of("roles", "run", "sudo", "barrier", "always"));
        if (keys.texts("run").isEmpty() && !keys.has("barrier")) {
            throw step.key().origin().problem("a step needs 'run', 'barrier' or both.");
        }
        // A step may name roles that the job lacks, but a near match is probably a typo, which would skip the step.
        List<String> types = plan.roles().stream()
                .flatMap(List::stream)
                .map(Role::type)
                .distinct()
                .toList();
        keys.texts("roles").stream()
                .map(name -> new Role(name).type())
                .filter(type -> type.length() > 3 && !types.contains(type))
                .forEach(type -> Words.nearMiss(type, types).ifPresent(meant -> {
                    throw keys.originOf("roles")
                            .problem("no node has a role of the type '" + type + "'. Did you mean '" + meant + "'?");
                }));
        return new Hook(
                step.key().text(),
                keys.texts("roles"),
                keys.texts("run").stream()
                        .map(Command::script)
                        .map(command -> keys.flag("sudo").orElse(false) ? command.asRoot() : command)
                        .toList(),
                keys.text("barrier"),
                keys.flag("always").orElse(false));
    }

    private static void run(List<Hook> hooks, Context context) throws InterruptedException {
        List<Node> nodes = context.nodes();
        List<CountDownLatch> barriers = hooks.stream()
                .map(hook -> new CountDownLatch(hook.barrier.isPresent() ? nodes.size() : 0))
                .toList();
        Map<Node, Integer> begun = new ConcurrentHashMap<>();
        context.run(List.of(own -> {
            for (int index = hooks.size() - 1; index >= 0; index--) {
                int at = index;
                own.onUnwind(() -> Concurrent.onEach(
                        nodes.stream()
                                .filter(node -> hooks.get(at).always && begun.getOrDefault(node, -1) < at)
                                .toList(),
                        node -> hooks.get(at).run(node, nodes.indexOf(node))));
            }
            own.atOnce(nodes, node -> {
                for (int index = 0; index < hooks.size(); index++) {
                    begun.put(node, index);
                    hooks.get(index).run(node, nodes.indexOf(node));
                    hooks.get(index).barrier.ifPresent(name -> own.log(node.name() + " is at the barrier " + name));
                    barriers.get(index).countDown();
                    barriers.get(index).await();
                }
            });
        }));
    }
}
