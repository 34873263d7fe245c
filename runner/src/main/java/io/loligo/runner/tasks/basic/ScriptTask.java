package io.loligo.runner.tasks.basic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;

final class ScriptTask implements Task {
    /** This prefix shares the script's first line, so that bash's line numbers match the user's. */
    private static final String START = "set -euo pipefail; cd -- \"$TESTDIR\"; "
            + "trap 'loligo_status=$?; [[ $- != *e* ]] || echo \"loligo: line $LINENO of the script failed with status $loligo_status\" >&2' ERR; ";

    private static final int LONGEST_SHOWN = 200;
    private static final String MORE = " ...";

    private record Part(RoleKey where, Command command) {}

    @Override
    public String name() {
        return "script";
    }

    @Override
    public String help() {
        return """
                Runs bash scripts as the login user, in $TESTDIR, with -e, -u and pipefail.

                    - script:
                        server: |                   # a role, a type of role, or all (once on each node)
                          bin/server --check
                        client.0: |
                          pytest --junitxml=archive/junit.xml
                          echo "ops_per_second 1234" >> "$LOLIGO_METRICS"

                The entries run one after another. An entry that matches several roles runs on all of them at once, each with its
                own $LOLIGO_ROLE. Files left in $TESTDIR are removed after the job's last task, apart from $TESTDIR/archive.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping byRole = config.asMapping("the config of 'script', as in {client.0: make test},");
        if (byRole.keys().isEmpty()) {
            throw config.origin()
                    .problem("'script' has no script. Indent the roles further than 'script', with a script for each.");
        }
        List<Part> parts = new ArrayList<>();
        for (Entry<Value> entry : byRole.entries()) {
            plan.checked(() -> parts.add(new Part(RoleKey.of(entry.key(), plan), command(entry))), false);
        }
        plan.beforeTasks(Context::allowWorkingFiles);
        return context -> {
            for (Part part : parts) {
                if (part.command.shown().endsWith(MORE)) {
                    context.log(part.command.text().substring(START.length()));
                }
                context.atOnce(
                        part.where.places(context),
                        place -> place.node()
                                .run(place.role()
                                        .map(role -> part.command.with("LOLIGO_ROLE", role.name()))
                                        .orElse(part.command)));
            }
        };
    }

    private static Command command(Entry<Value> entry) {
        String script = entry.value().asOneOrMore().stream()
                .map(line -> line.asText("the script of " + entry.key().kind()))
                .collect(joining("\n"));
        if (script.isBlank()) {
            throw entry.key().origin().problem(entry.key().kind() + " has an empty script, which would test nothing.");
        } else if (script.indexOf('\0') >= 0 || script.getBytes(UTF_8).length > Exec.LONGEST_COMMAND) {
            throw entry.value()
                    .origin()
                    .problem("a script can hold no NUL, and at most " + Exec.LONGEST_COMMAND
                            + " bytes. Put it in a file, and use 'copy'.");
        }
        // Show only whole lines in a failure reason, since a secret that is cut in two could not be masked.
        List<String> lines = script.strip().lines().toList();
        return Command.script(START + script)
                .shownAs(
                        script.length() <= LONGEST_SHOWN || lines.size() == 1
                                ? String.join("\n", lines)
                                : lines.get(0) + MORE);
    }
}
