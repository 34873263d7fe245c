package io.loligo.runner.tasks.soak;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import io.loligo.runner.task.TaskFailure;
import io.loligo.runner.task.TimeLimit;
import io.loligo.runner.tasks.setup.Bundle;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The task behind {@code loligo soak}. */
public final class Soak implements Task {
    public static final List<String> USUAL_REPORTS = List.of(
            "**/build/reports", "**/build/test-results", "**/target/surefire-reports", "**/target/failsafe-reports");

    private static final Script SCRIPT = Script.of(Soak.class, "soak.sh").withChanges();
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyy-MM-dd-HHmmss").withZone(ZoneId.systemDefault());

    /** When and how often to repeat. The timeout is for one repetition, and zero means none. */
    private record Pace(Duration duration, Duration pause, Duration timeout, long most) {}

    /** The command to repeat. A relative directory starts at the node's copy of the source. */
    private record Build(String command, String directory, List<String> reports, Optional<Path> out, boolean inherits) {
        String directoryOn(Node node) {
            return directory.startsWith("/") ? directory : node.testDirectory() + "/soak/" + directory;
        }
    }

    @Override
    public String name() {
        return "soak";
    }

    @Override
    public boolean readsTimeout() {
        return true;
    }

    @Override
    public String help() {
        return """
                Repeats a command on every node, or a list of tasks on the whole cluster, until a repetition fails.

                    - soak:
                        source: {repo: ../app.git, revision: main}    # as for 'bundle'; default: an empty directory
                        command: ./gradlew cleanTest test             # required, unless 'tasks' lists tasks to repeat
                        directory: server  # where the command runs; default: the top of the source
                        duration: 8h       # no repetition starts after this time; default: no limit
                        repetitions: 100   # the most for each node; default: no limit
                        pause: 0           # between repetitions; default: 0
                        timeout: 20m       # for one repetition; default: none
                        collect: ['**/build/reports']    # default: the report directories of Gradle and Maven

                Each node repeats the command at its own pace. The failing repetition's log, and the files that 'collect' matches,
                are archived as remote/<node>/soak/<stamp>.tgz. 'out' names a directory on this machine that also gets that file.
                On the local cloud, 'inherit_environment: true' gives the command your environment variables. With 'tasks', only
                duration, repetitions, pause and timeout apply. 'loligo soak' writes this task for you.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = TaskConfig.keys(
                name(),
                config,
                plan,
                "source",
                "command",
                "tasks",
                "directory",
                "duration",
                "repetitions",
                "pause",
                "timeout",
                "collect",
                "out",
                "inherit_environment");
        Pace pace = new Pace(
                keys.duration("duration").orElse(Concurrent.FOR_EVER),
                keys.duration("pause").orElse(Duration.ZERO),
                keys.duration("timeout").orElse(Duration.ZERO),
                keys.count("repetitions").orElse(Integer.MAX_VALUE));
        if (pace.most == 0) {
            throw keys.originOf("repetitions").problem("'repetitions' must be 1 or more.");
        } else if (keys.has("command") == keys.has("tasks")) {
            throw config.origin().problem("'soak' needs one of 'command' and 'tasks'.");
        } else if (keys.has("tasks")) {
            List<Step> steps = plan.entries(keys.list("tasks"));
            return context -> repeatTasks(steps, pace, context);
        }
        plan.hosts(Value.of("all", config.origin()));
        Build build = new Build(
                TaskConfig.required(keys, "command").asText("'command'"),
                keys.text("directory").orElse("."),
                keys.has("collect") ? keys.texts("collect") : USUAL_REPORTS,
                keys.text("out").map(Path::of),
                plan.isOnLocalCloud() && keys.flag("inherit_environment").orElse(false));
        Step source = keys.has("source")
                ? Bundle.of(TaskConfig.required(keys, "source"), "soak", plan)
                : context -> context.atOnce(context.nodes(), node -> {
                    context.onUnwind(() -> node.remove(node.testDirectory() + "/soak"));
                    node.run(Command.of("mkdir", node.testDirectory() + "/soak"));
                });
        return context -> context.run(List.of(source, own -> repeatCommand(build, pace, own)));
    }

    private static void repeatTasks(List<Step> steps, Pace pace, Context context) throws InterruptedException {
        context.run(List.of(own -> {
            Tally tally = follow(List.of(""), own);
            repeat(pace, TimeLimit.after(pace.duration), () -> {
                try {
                    if (!Concurrent.within(
                            pace.timeout.isZero() ? Concurrent.FOR_EVER : pace.timeout, () -> own.run(steps))) {
                        throw new TaskFailure("A repetition timed out after " + Words.duration(pace.timeout));
                    }
                    own.checkReports(own.nodes());
                    own.log("Repetition " + tally.add("", false) + " passed.");
                } catch (TaskFailure e) {
                    tally.add("", true);
                    throw e;
                } catch (InterruptedException e) {
                    // A failure in the background, as of a daemon, interrupts the repetition that it belongs to.
                    if (own.hasFailed()) {
                        tally.add("", true);
                    }
                    throw e;
                }
            });
        }));
    }

    private static void repeatCommand(Build build, Pace pace, Context context) throws InterruptedException {
        Tally tally = follow(context.nodes().stream().map(Node::name).toList(), context);
        Map<Node, Instant> failed = new ConcurrentHashMap<>();
        context.onUnwind(
                () -> Concurrent.onEach(context.nodes(), node -> node.remove(node.testDirectory() + "/soak.out")));
        context.onUnwind(() ->
                Concurrent.onEach(failed.entrySet(), each -> collect(build, each.getKey(), each.getValue(), context)));
        TimeLimit deadline = TimeLimit.after(pace.duration);
        context.atOnce(context.nodes(), node -> {
            Command once = inheriting(
                    build,
                    SCRIPT.call(
                                    "repeat_once",
                                    build.directoryOn(node),
                                    build.command,
                                    pace.timeout.isZero() ? "0" : Double.toString(pace.timeout.toMillis() / 1000.0))
                            .shownAs(build.command));
            repeat(pace, deadline, () -> {
                Instant start = Instant.now();
                String[] output = (node.output(once).strip() + "\n").split("\n", 2);
                if (!output[0].equals("0")) {
                    long number = tally.add(node.name(), true);
                    failed.put(node, start);
                    throw new TaskFailure(
                            "Repetition " + number
                                    + (output[0].equals("timeout")
                                            ? " timed out after " + Words.duration(pace.timeout) + " on " + node.name()
                                            : " failed on " + node.name() + " with status " + output[0])
                                    + ": '" + build.command + "'",
                            output[1].strip());
                }
                try {
                    context.checkReports(List.of(node));
                } catch (TaskFailure e) {
                    tally.add(node.name(), true);
                    failed.put(node, start);
                    throw e;
                }
                tally.add(node.name(), false);
            });
        });
    }

    /**
     * Adds the user's environment to the command if configured, so that a build on the local cloud finds its usual
     * tools and caches.
     */
    private static Command inheriting(Build build, Command command) {
        Command with = command;
        for (Map.Entry<String, String> variable :
                (build.inherits ? System.getenv() : Map.<String, String>of()).entrySet()) {
            if (Command.isVariableName(variable.getKey())
                    && !variable.getKey().matches("OS_.*|LOLIGO_.*|PGPASSWORD|TESTDIR|SHELLOPTS|BASHOPTS|E?UID|PPID")) {
                with = with.with(variable.getKey(), variable.getValue());
            }
        }
        return with;
    }

    /** Runs the work at least once. The deadline stops new repetitions, but never interrupts one. */
    private static void repeat(Pace pace, TimeLimit deadline, Context.Work once) throws InterruptedException {
        long done = 0;
        do {
            once.run();
        } while (++done < pace.most && deadline.pause(pace.pause) && !deadline.passed());
    }

    /** Returns a tally whose counts are shown as progress. Its conclusion is reported at unwinding, pass or fail. */
    private static Tally follow(List<String> names, Context context) {
        Tally tally = new Tally(names);
        context.onUnwind(() -> {
            context.addToSummary(Map.of("soak", tally.summary()));
            context.note(tally.conclusion());
        });
        context.inBackground(() -> {
            String shown = tally.progress();
            for (long rest = 1000; ; rest = Math.min(10_000, rest + 100)) {
                Thread.sleep(rest);
                if (!tally.progress().equals(shown)) {
                    shown = tally.progress();
                    context.showProgress(shown);
                }
            }
        });
        return tally;
    }

    private static void collect(Build build, Node node, Instant start, Context context) throws InterruptedException {
        String stamp = STAMP.format(start);
        node.run(SCRIPT.call(
                "pack_failure",
                Stream.concat(Stream.of(build.directoryOn(node), stamp), build.reports.stream())
                        .toList()));
        if (build.out.isPresent()) {
            Path place =
                    build.out.get().resolve(node.ssh().host() + "-" + node.ssh().port());
            node.fetch(node.testDirectory() + "/archive/soak", place, name -> context.log("Skipped " + name));
            context.addToSummary(Map.of("soak", Map.of("reports", List.of(place.resolve(stamp + ".tgz")))));
        }
    }
}
