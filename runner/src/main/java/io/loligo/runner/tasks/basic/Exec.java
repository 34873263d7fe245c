package io.loligo.runner.tasks.basic;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;

final class Exec implements Task {
    /** Linux allows 128 kB for one argument, and the variables and the quoting take up part of that. */
    static final int LONGEST_COMMAND = 100_000;

    private static final List<String> EVERY = List.of("all", "all-roles", "all-hosts");

    @Override
    public String name() {
        return "exec";
    }

    @Override
    public String help() {
        return """
                Runs commands as root, one after another, and stops at the first that fails.

                    - exec:
                        osd.0: [uname -r, df $TESTDIR]
                        client.0: [whoami]

                Each key is a role, and each command runs in a new bash. Instead of roles, the config may have one of these as its
                only key: all-hosts runs the commands once on each node, and all or all-roles runs them once for each role.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping byRole = config.asMapping("the config of 'exec', as in {client.0: [uname]},");
        if (byRole.keys().isEmpty()) {
            throw config.origin()
                    .problem(
                            "'exec' has no commands. Indent the roles further than 'exec', with a list of commands under each.");
        }
        List<Step> steps = new ArrayList<>();
        for (Entry<Value> entry : byRole.entries()) {
            String key = entry.key().text();
            List<Command> commands = plan.checked(() -> commands(entry, plan), List.<String>of()).stream()
                    .map(command -> Command.script(command).asRoot())
                    .toList();
            if (!EVERY.contains(key)) {
                steps.add(onRole(plan.role(entry.key()), commands));
            } else if (byRole.keys().size() > 1) {
                throw entry.key()
                        .origin()
                        .problem("'" + key
                                + "' must be the only key of its 'exec'. Use a second 'exec' for the others.");
            } else if (plan.roles().isEmpty()) {
                throw entry.key().origin().problem("the job has no nodes to run this on. Give it 'roles'.");
            } else {
                steps.add(onEvery(key.equals("all-hosts"), commands));
            }
        }
        return context -> context.run(steps);
    }

    static List<String> commands(Entry<Value> entry, Plan plan) {
        List<Value> commands =
                entry.value().asList("the commands of '" + entry.key().text() + "'");
        if (commands.stream().allMatch(command -> command.asText("a command").isBlank())) {
            plan.warn(entry.key().origin() + ": '" + entry.key().text()
                    + "' has no commands, so nothing runs there. Put a list of them under it.");
        }
        for (Value command : commands) {
            String text = command.asText("a command");
            if (text.indexOf('\0') >= 0 || text.getBytes(UTF_8).length > LONGEST_COMMAND) {
                throw command.origin()
                        .problem("a command can hold no NUL, and at most " + LONGEST_COMMAND
                                + " bytes. Put it in a workunit.");
            }
        }
        return commands.stream().map(command -> command.asText("a command")).toList();
    }

    private static Step onRole(Role role, List<Command> commands) {
        return context -> run(context.node(role), role.name(), commands);
    }

    private static Step onEvery(boolean host, List<Command> commands) {
        return context -> {
            for (Node node : context.nodes()) {
                for (String role : host
                        ? List.of("")
                        : node.roles().stream().map(Role::name).toList()) {
                    run(node, role, commands);
                }
            }
        };
    }

    private static void run(Node node, String role, List<Command> commands) throws InterruptedException {
        for (Command command : commands) {
            node.run(role.isEmpty() ? command : command.with("LOLIGO_ROLE", role));
        }
    }
}
