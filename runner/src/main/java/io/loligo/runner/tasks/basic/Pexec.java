package io.loligo.runner.tasks.basic;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

final class Pexec implements Task {
    private static final String ARRIVED = "loligo: waiting at a barrier";
    private static final Pattern MENTIONS_BARRIER =
            Pattern.compile("(?m)(^|[;&|({]|\\b(do|then|else))\\s*barrier\\s*($|[;&|)#])");

    /** The barrier uses its own file descriptors, so that the user's script may redirect its input and output. */
    private static final String DEFINE_BARRIER = """
        exec {loligo_in}<&0 {loligo_out}>&1 </dev/null
        barrier() { printf '\\n%%s\\n' '%s' >&$loligo_out; read -r _ <&$loligo_in; }
        """.formatted(ARRIVED);

    /** The script of one config entry. An empty role means that it runs on every node. */
    private record Script(Optional<Role> role, Command command, boolean usesBarrier) {}

    private record Part(Node node, Script script) {}

    @Override
    public String name() {
        return "pexec";
    }

    @Override
    public String help() {
        return """
            Runs scripts on several roles at the same time. The first that fails stops the others.

              - pexec:
                  sudo: false         # whether to run as root; default: false
                  mon.a: [./serve &, barrier]
                  clients:            # every client role
                  - barrier           # waits until every script that has a barrier has reached it
                  - cd /tmp
                  - ./ask $LOLIGO_ADDRESS_MON_A

            The lines of a role run in one bash, with set -e. To run a script once on each node, use the key all, which
            cannot be combined with roles.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = config.asMapping("the config of 'pexec', as in {client.0: [uname]},");
        boolean sudo = keys.flag("sudo").orElse(false);
        Mapping entries = keys.without("sudo");
        if (entries.keys().isEmpty()) {
            throw config.origin()
                    .problem(
                            "'pexec' has no commands. Indent the roles further than 'pexec', with a list of lines under each.");
        }
        if (entries.has("all") && entries.keys().size() > 1) {
            throw entries.originOf("all")
                    .problem(
                            "'all' must be the only key of its 'pexec', apart from 'sudo'. Use 'parallel' for the others.");
        }
        List<Script> scripts = new ArrayList<>();
        for (Entry<Value> entry : entries.entries()) {
            String lines = plan.checked(() -> String.join("\n", Exec.commands(entry, plan)), "");
            boolean usesBarrier = MENTIONS_BARRIER.matcher(lines).find();
            Command command = Command.script("set -e\n" + (usesBarrier ? DEFINE_BARRIER : "") + lines)
                    .shownAs(lines);
            for (Optional<Role> role : roles(entry.key(), plan)) {
                Command informed = role.map(known -> command.with("LOLIGO_ROLE", known.name()))
                        .orElse(command);
                scripts.add(new Script(role, sudo ? informed.asRoot() : informed, usesBarrier));
            }
        }
        return context -> run(
                context,
                scripts.stream()
                        .flatMap(script ->
                                script.role.map(role -> List.of(context.node(role))).orElse(context.nodes()).stream()
                                        .map(node -> new Part(node, script)))
                        .toList());
    }

    /** Returns the roles that a key selects. For {@code all} the result is one empty role, meaning every node. */
    private static List<Optional<Role>> roles(Scalar key, Plan plan) {
        if (key.text().equals("all")) {
            plan.hosts(key);
            return List.of(Optional.empty());
        }
        return (key.text().equals("clients") ? plan.rolesOfType("client", key) : List.of(plan.role(key)))
                .stream().map(Optional::of).toList();
    }

    private static void run(Context context, List<Part> parts) throws InterruptedException {
        Barrier barrier = new Barrier(
                parts.stream().filter(part -> part.script.usesBarrier).count());
        context.atOnce(parts, part -> {
            if (part.script.usesBarrier) {
                part.node.run(part.script.command, (line, reply) -> {
                    if (line.equals(ARRIVED)) {
                        barrier.arrive(() -> reply.accept("go"));
                    }
                });
                barrier.leave();
            } else {
                part.node.run(part.script.command);
            }
        });
    }

    /**
     * A reusable barrier. It stops waiting for a script that has exited successfully, but never opens after a script
     * has failed.
     */
    private static final class Barrier {
        private final List<Runnable> waiting = new ArrayList<>();
        private long parties;

        Barrier(long parties) {
            this.parties = parties;
        }

        synchronized void arrive(Runnable release) {
            waiting.add(release);
            openIfFull();
        }

        synchronized void leave() {
            parties--;
            openIfFull();
        }

        private void openIfFull() {
            if (waiting.size() >= parties) {
                waiting.forEach(Runnable::run);
                waiting.clear();
            }
        }
    }
}
