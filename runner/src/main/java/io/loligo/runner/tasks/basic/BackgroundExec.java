package io.loligo.runner.tasks.basic;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskFailure;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;

final class BackgroundExec implements Task {
    private static final String STARTED = "loligo: started in the background";

    /**
     * Runs the command, and kills it when standard input closes. That happens when the connection ends, so the command
     * cannot outlive a Loligo process that was killed.
     */
    private static final String SUPERVISE = """
        trap 'kill -KILL 0' TERM HUP
        { bash --norc -c -- "$LOLIGO_COMMAND"; echo "loligo: the background command ended with status $?"; } </dev/null &
        read -r _
        kill -KILL 0
        """;

    @Override
    public String name() {
        return "background_exec";
    }

    @Override
    public String help() {
        return """
            Starts commands as root in the background, and kills them when the task is unwound.

              - background_exec:
                  mon.a: while true; do date; sleep 1; done
                  client.0: [cd /tmp, ./load]     # a list is joined with '; '

            Each key is a role. The commands' exit status is ignored.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        Map<Role, String> commands = new LinkedHashMap<>();
        for (Entry<Value> entry : config.asMapping("the config of 'background_exec', as in {client.0: ./load},")
                .entries()) {
            commands.put(
                    plan.role(entry.key()),
                    entry.value().asOneOrMore().stream()
                            .map(line -> line.asText("a command"))
                            .collect(joining("; ")));
        }
        if (commands.isEmpty() || commands.containsValue("")) {
            throw config.origin()
                    .problem(
                            "'background_exec' lacks a command. Indent the roles under 'background_exec', with a command for each.");
        }
        return context -> {
            for (Map.Entry<Role, String> each : commands.entrySet()) {
                start(context, each.getKey(), each.getValue());
            }
        };
    }

    private static void start(Context context, Role role, String script) throws InterruptedException {
        Command command = Command.script("echo " + STARTED + "\n" + SUPERVISE)
                .shownAs(script)
                .with("LOLIGO_COMMAND", script)
                .with("LOLIGO_ROLE", role.name())
                .asRoot();
        CountDownLatch started = new CountDownLatch(1);
        context.inBackground(() -> {
            try {
                context.node(role).run(command, (line, reply) -> {
                    if (line.endsWith(STARTED)) {
                        started.countDown();
                    }
                });
            } catch (TaskFailure | InfrastructureFailure e) {
                if (started.getCount() > 0) {
                    throw e;
                }
                // A reboot also ends the command, and a lost node is detected elsewhere, so this is not a failure.
                context.log("The command on " + role + " is no longer running.");
            }
        });
        started.await();
    }
}
