package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that some tests need. Without one, such a test is skipped, which CI does not accept. */
final class Programs {
    private Programs() {}

    static String required(String name) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(directory -> Path.of(directory, name))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(found.isPresent(), name + " is not installed");
        return found.get().toString();
    }

    /** Loligo finds it by itself: it is the first on the search path, or the system's. */
    static void requirePythonForTasks() throws IOException, InterruptedException {
        String script = "python3 -c 'import gevent, yaml' || /usr/bin/python3 -c 'import gevent, yaml'";
        assumeTrue(
                new ProcessBuilder("sh", "-c", script).start().waitFor() == 0, "no Python here has gevent and PyYAML");
    }

    static String run(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor())
                .as("%s, which printed %s", List.of(command), output)
                .isZero();
        return output;
    }
}
