package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.provisioner.system.FileTrees;
import io.loligo.runner.TestPorts;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A server of the installed PostgreSQL, with its own data and port. Without PostgreSQL, the test is skipped. */
public final class TestDatabase implements AutoCloseable {
    /** PostgreSQL refuses to run as root, so root runs it as this user. */
    private static final int NOBODY = 65534;

    private static final boolean IS_ROOT = System.getProperty("user.name").equals("root");

    private final Path programs = findPrograms();
    private final Path data = Files.createTempDirectory("loligo-postgres");
    private final int port;

    public TestDatabase() throws IOException, InterruptedException {
        if (IS_ROOT) {
            Files.setAttribute(data, "unix:uid", NOBODY);
        }
        run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync");
        port = TestPorts.next();
        start();
    }

    /** Debian keeps the server's programs off the search path, in a directory for each version. */
    private static Path findPrograms() {
        Optional<Path> found = Stream.concat(
                        Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
                                .flatMap(Stream::of)
                                .map(version -> version.toPath().resolve("bin")),
                        Stream.of(System.getenv("PATH").split(":")).map(Path::of))
                .filter(directory -> Files.isExecutable(directory.resolve("pg_ctl")))
                .findFirst();
        assumeTrue(found.isPresent(), "PostgreSQL is not installed");
        return found.get();
    }

    public String url() {
        return url("postgres");
    }

    public String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
    }

    public void restart(Duration pause) throws IOException, InterruptedException {
        stop();
        Thread.sleep(pause.toMillis());
        start();
    }

    @Override
    public void close() throws IOException, InterruptedException {
        if (Files.exists(data.resolve("postmaster.pid"))) {
            stop();
        }
        FileTrees.delete(data);
    }

    private void start() throws IOException, InterruptedException {
        run(
                "pg_ctl",
                "start",
                "--log=log",
                "--options=-h 127.0.0.1 -p " + port
                        + " -c unix_socket_directories= -c fsync=off -c max_connections=300 -c shared_buffers=16MB -c autovacuum=off -c full_page_writes=off");
    }

    public void stop() throws IOException, InterruptedException {
        run("pg_ctl", "stop", "--mode=fast");
    }

    private void run(String program, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                IS_ROOT ? List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups") : List.of());
        command.addAll(List.of(programs.resolve(program).toString(), "--pgdata=" + data));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(data.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor())
                .as("%s, which printed %s", command, output)
                .isZero();
    }
}
