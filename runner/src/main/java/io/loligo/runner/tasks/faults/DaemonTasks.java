package io.loligo.runner.tasks.faults;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The tasks that start, stop, kill, pause and resume a job's daemons. */
public final class DaemonTasks {
    private static final Map<Daemon.Verb, String> SUMMARIES = Map.of(
            Daemon.Verb.STOP, "Stops daemons with SIGTERM, and after a minute with SIGKILL.",
            Daemon.Verb.KILL, "Kills daemons with SIGKILL.",
            Daemon.Verb.PAUSE, "Freezes daemons with SIGSTOP.",
            Daemon.Verb.RESUME, "Resumes paused daemons with SIGCONT.",
            Daemon.Verb.START, "Starts daemons that were stopped or killed.",
            Daemon.Verb.RESTART, "Stops daemons and starts them again.");

    private DaemonTasks() {}

    public static List<Task> all() {
        List<Task> tasks = new ArrayList<>(List.of(new SimpleTask("daemon", """
                Starts a daemon for each role, and stops it when the task is unwound.

                    - daemon:
                        server.0: ./serve --port 8000                                 # short for 'command'
                        proxy: {command: ./proxy, ready: listening on, sudo: true}    # for every role of this type

                The command must stay in the foreground. It runs as the login user, or as root with 'sudo: true'. With 'ready',
                each start waits up to two minutes for a line of output that matches that regular expression.

                The tasks daemon.stop, daemon.kill, daemon.pause, daemon.resume, daemon.start, daemon.restart and thrash control a
                daemon by its role. If a daemon exits when no task has stopped it, the job fails.
                """, DaemonTasks::planStart)));
        for (Daemon.Verb verb : Daemon.Verb.values()) {
            tasks.add(new SimpleTask(
                    "daemon." + verb.word(),
                    SUMMARIES.get(verb) + "\n\n    - daemon." + verb.word()
                            + ": [server.0, proxy]    # roles, or types of role\n",
                    (config, plan) -> {
                        if (config.asOneOrMore().isEmpty()) {
                            throw config.origin().problem("name the daemons, as in [server.0].");
                        }
                        List<Role> roles = Daemon.select(plan, config);
                        return context -> context.atOnce(
                                roles, role -> Daemon.of(context, role).tell(verb));
                    }));
        }
        return tasks;
    }

    private static Step planStart(Value config, Plan plan) {
        List<Step> starts = new ArrayList<>();
        for (Entry<Value> entry : config.asMapping("the config of 'daemon', as in {server.0: ./serve},")
                .entries()) {
            Mapping keys = TaskConfig.shorthand(entry.value(), "command")
                    .allowOnly("a daemon", List.of("command", "ready", "sudo"));
            Command plain = Command.script(TaskConfig.required(keys, "command").asText("'command'"));
            Command command = keys.flag("sudo").orElse(false) ? plain.asRoot() : plain;
            Optional<Pattern> ready = keys.get("ready").map(pattern -> pattern.asPattern("'ready'"));
            String name = entry.key().text();
            for (Role role :
                    name.contains(".") ? List.of(plan.role(entry.key())) : plan.rolesOfType(name, entry.key())) {
                Daemon.announce(plan, role);
                starts.add(context -> Daemon.start(context, context.node(role), role, command, ready, true));
            }
        }
        if (starts.isEmpty()) {
            throw config.origin()
                    .problem("'daemon' has no roles. Indent the roles under 'daemon', with a command for each.");
        }
        return context -> context.atOnce(starts, start -> start.start(context));
    }
}
