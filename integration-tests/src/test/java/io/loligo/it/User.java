package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import io.loligo.facets.Environment;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.task.Command;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Someone with an empty home and no credentials. {@link #loligo} runs the package's {@code bin/loligo}, which takes seconds.
 * {@link #call} runs the same command in this JVM, for a test that needs no signal, terminal or background server.
 */
final class User implements BeforeEachCallback, AfterEachCallback {
    static final Path CHECKOUT = Path.of(System.getProperty("loligo.checkout"));

    /** Whether the profile {@code long} is on. */
    static final boolean AT_FULL_LENGTH = Boolean.getBoolean("loligo.long");

    /**
     * A test's command ends before optimising or much inlining would pay off, and huge pages save page faults. The tests' own
     * JVM has already verified the same bytecode. Jdbi would set up the flight recorder, which takes a tenth of a second.
     */
    static final String QUICK_START = "-XX:TieredStopAtLevel=1 -XX:C1MaxInlineLevel=2 -XX:C1MaxInlineSize=12 "
            + "-XX:+IgnoreUnrecognizedVMOptions -XX:+UseTransparentHugePages "
            + "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote -Djfr.unsupported.vm=true";

    final Map<String, String> variables = new HashMap<>();
    Duration timeout = Duration.ofMinutes(2);
    Path home;

    /** Goes before each command, to run it in another network. */
    List<String> prefix = List.of();

    private final List<Process> started = new ArrayList<>();

    record Result(int exit, String out, String err) {
        /** The first group of the pattern's first match in the standard output. */
        String find(String pattern) {
            Matcher match = Pattern.compile(pattern).matcher(out);
            assertThat(match.find()).as("%s in %s", pattern, this).isTrue();
            return match.group(1);
        }

        Path archive() {
            return Path.of(find("Archive: +(.*)"));
        }

        Result exited(int expected) {
            assertThat(exit).as("the exit code of %s", this).isEqualTo(expected);
            return this;
        }
    }

    record Running(Process process, Path outFile, Path errFile, Duration timeout) {
        String err() throws IOException {
            return new String(Files.readAllBytes(errFile), UTF_8);
        }

        String out() throws IOException {
            return new String(Files.readAllBytes(outFile), UTF_8);
        }

        void awaitErr(String text) {
            await().atMost(timeout)
                    .pollInterval(Duration.ofMillis(50))
                    .untilAsserted(() -> assertThat(err()).contains(text));
        }

        void awaitOut(String text) {
            await().atMost(timeout)
                    .pollInterval(Duration.ofMillis(50))
                    .untilAsserted(() -> assertThat(out()).contains(text));
        }

        void type(String keys) throws IOException {
            process.getOutputStream().write(keys.getBytes(UTF_8));
            process.getOutputStream().flush();
        }

        Result finish() throws IOException, InterruptedException {
            assertThat(process.waitFor(timeout.toSeconds(), TimeUnit.SECONDS))
                    .as("it ends; so far it said %s", err())
                    .isTrue();
            return new Result(process.exitValue(), out(), err());
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        home = Files.createTempDirectory("loligo-user");
        variables.putAll(Map.of(
                "HOME",
                home.toString(),
                "LOLIGO_HOME",
                home + "/state",
                "LOGNAME",
                "tester",
                "LOLIGO_JAVA_OPTIONS",
                QUICK_START));
        // Not even /etc/openstack or /etc/teuthology.yaml may lead a test to a real cloud.
        variables.put("OS_CLIENT_CONFIG_FILE", write("clouds.yaml", "").toString());
        write(".teuthology.yaml", "");
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        started.forEach(Process::destroyForcibly);
        await().atMost(timeout)
                .pollDelay(Duration.ZERO)
                .until(() -> started.stream().noneMatch(Process::isAlive));
        List<Path> addresses = RunArchive.files(home).stream()
                .filter(file -> file.endsWith("page/address") || file.endsWith("local-cloud/address"))
                .toList();
        for (Path address : addresses) {
            serverAt(address)
                    .filter(server -> !server.equals(ProcessHandle.current()))
                    .ifPresent(server -> {
                        server.destroy();
                        await().atMost(timeout)
                                .pollInterval(Duration.ofMillis(20))
                                .until(() -> server.info().command().isEmpty());
                    });
        }
        timers().forEach(timer -> {
            List<ProcessHandle> sleeping = timer.children().toList();
            timer.destroy();
            sleeping.forEach(ProcessHandle::destroy);
        });
        MoreFiles.deleteRecursively(home);
    }

    /** The process of the background server that wrote this file in the home. */
    Optional<ProcessHandle> serverAt(Path address) throws IOException {
        return ProcessHandle.of(
                Long.parseLong(Files.readString(home.resolve(address)).split(" ")[0]));
    }

    /** The processes that wait to delete this user's idle machines. */
    List<ProcessHandle> timers() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains(home + "/state/expiry/"))
                .toList();
    }

    Path write(String name, String text) throws IOException {
        Path file = home.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }

    /** The arguments are split at blanks. */
    Result loligo(String arguments) throws IOException, InterruptedException {
        return start(arguments).finish();
    }

    Running start(String arguments) throws IOException {
        return start(Stream.concat(Stream.of(Installation.launcher()), Stream.of(arguments.split(" ")))
                .toList());
    }

    /**
     * Serves {@code --cloud local} to {@link #call}, which cannot start a server in the background. A teardown must then
     * be a call too, since another process would stop the cloud by ending this JVM.
     */
    void serveLocalCloud() throws IOException {
        startCall("local-cloud");
        await().atMost(timeout)
                .pollInterval(Duration.ofMillis(10))
                .until(() -> Files.exists(home.resolve("state/local-cloud/address")));
    }

    Result call(String arguments) throws IOException, InterruptedException {
        return startCall(arguments).finish();
    }

    /** A thread has no directory of its own, so {@code ~/} and the names of files in the home are made absolute. */
    Running startCall(String arguments) throws IOException {
        List<String> words = new ArrayList<>(List.of(arguments.split(" ")));
        words.subList(1, words.size())
                .replaceAll(word -> word.startsWith("~/") || Files.exists(home.resolve(word))
                        ? home.resolve(word.replaceFirst("^~/", "")).normalize().toString()
                        : word);
        if (words.get(0).equals("openstack")) {
            words.add("--no-page");
        }
        Map<String, String> environment = new HashMap<>(Map.of("PATH", System.getenv("PATH")));
        environment.putAll(variables);
        Path out = Files.createTempFile(home, ".out", "");
        Path err = Files.createTempFile(home, ".err", "");
        Process thread = new CommandThread(new Environment(environment), words, out, err);
        started.add(thread);
        return new Running(thread, out, err, timeout);
    }

    /** All that it shows is on the standard output. */
    Running startInTerminal(String arguments) throws IOException {
        variables.put("TERM", "xterm");
        return start(List.of(
                Programs.required("script"),
                "-qfec",
                // A build that a shell runs in the background ignores Ctrl-C, and so would its children.
                "stty rows 40 cols 120; exec env --default-signal=INT " + Command.quote(Installation.launcher()) + " "
                        + arguments,
                "/dev/null"));
    }

    Running start(List<String> command) throws IOException {
        Path out = Files.createTempFile(home, ".out", "");
        Path err = Files.createTempFile(home, ".err", "");
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.concat(prefix.stream(), command.stream()).toList())
                .directory(home.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().keySet().retainAll(Set.of("PATH", "JAVA_HOME"));
        builder.environment().putAll(variables);
        Process process = builder.start();
        started.add(process);
        return new Running(process, out, err, timeout);
    }

    static HttpResponse<String> open(String url) throws IOException, InterruptedException {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create(url))
                                .timeout(Duration.ofMinutes(1))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}
