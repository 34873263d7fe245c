package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The same commands from a Python task and from Java's, against one OpenSSH server. Each side times only its own task. */
class PythonBenchmark {
    private static final int TIMES = 5;
    private static final int COMMANDS = 1000;

    @RegisterExtension
    final User user = new User();

    @Test
    void commandsAndOutput() throws Exception {
        Programs.requirePythonForTasks();
        user.timeout = Duration.ofMinutes(10);
        user.variables.remove("LOLIGO_JAVA_OPTIONS");
        user.write("tasks/commands.py", """
                def task(ctx, config):
                    (node,) = ctx.cluster.remotes
                    for line in config:
                        node.run(args=line)
                """);
        try (OpenSshServer server = new OpenSshServer(user.home.resolve("server"))) {
            double[] command = compare(server, Collections.nCopies(COMMANDS, "'true'"));
            Figures.print(
                    "a command: from Python %.2f ms, from Java %.2f ms (%.2f times as long)",
                    command[0] * 1000 / COMMANDS, command[1] * 1000 / COMMANDS, command[0] / command[1]);
            double[] output = compare(server, List.of("'" + SshBenchmark.LINES + "'"));
            Figures.print(
                    "1 GB of output that is not captured: from Python %.2f s, from Java %.2f s (%.2f of its speed)",
                    output[0], output[1], output[1] / output[0]);
        }
    }

    /** The median seconds of Python and of Java, which take turns. */
    private double[] compare(OpenSshServer server, List<String> commands) throws Exception {
        double[][] seconds = new double[2][TIMES];
        for (int time = 0; time < TIMES; time++) {
            seconds[0][time] = timeTask(server, "commands: ['true']", "commands: " + commands);
            seconds[1][time] = timeTask(server, "exec: {a.0: ['true']}", "exec: {a.0: " + commands + "}");
        }
        return Stream.of(seconds).mapToDouble(Figures::median).toArray();
    }

    /** The first task is not timed, so that Python has started. */
    private double timeTask(OpenSshServer server, String first, String timed) throws Exception {
        Programs.run("sh", "-c", "rm -rf $0/out; sync", user.home.toString());
        user.write("job.yaml", server.job() + "tasks: [" + first + ", sequential: [timer: work, " + timed + "]]");
        user.loligo("run job.yaml --quiet --archive out --key-filename " + server.clientKey)
                .exited(0);
        Matcher time = Pattern.compile("work:.*?- '?([0-9]+):([0-9]+):([0-9]+\\.[0-9]+)'?\n", Pattern.DOTALL)
                .matcher(Files.readString(user.home.resolve("out/summary.yaml")));
        assertThat(time.find()).isTrue();
        return Integer.parseInt(time.group(2)) * 60 + Double.parseDouble(time.group(3));
    }
}
