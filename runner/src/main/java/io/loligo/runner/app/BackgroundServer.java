package io.loligo.runner.app;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.Home;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * A server that outlives the command that started it. It counts as running while it holds the lock in its directory,
 * which the kernel frees however the process ends.
 *
 * @param arguments the Loligo arguments that start the server
 * @param usesCloud whether the server keeps the cloud's credentials in its environment
 */
public record BackgroundServer(String name, Path directory, List<String> arguments, boolean usesCloud) {
    /** After this long without use, a server in the background stops by itself. */
    public static final Duration IDLE_LIMIT = Duration.ofDays(1);

    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final Duration POLL = Duration.ofMillis(25);

    /** How long to retry the lock, since another process holds it briefly when it checks whether the server runs. */
    private static final Duration CLAIM_TIMEOUT = Duration.ofMillis(500);

    private record Running(long pid, boolean background, URI url) {}

    /** Starts the server unless it is running, and returns its address. */
    public URI ensure() throws InterruptedException {
        try {
            Optional<Process> started = isLocked() ? Optional.empty() : Optional.of(spawn());
            Deadline deadline = Deadline.after(TIMEOUT);
            do {
                boolean gaveUp = started.map(process -> !process.isAlive()).orElse(false);
                Optional<Running> running = running();
                if (running.isPresent()) {
                    return running.get().url;
                } else if (!isLocked() && gaveUp) {
                    break;
                } else if (!isLocked() && started.isEmpty()) {
                    started = Optional.of(spawn());
                }
            } while (deadline.pause(POLL));
            throw new UnavailableException("The " + name + " did not start. See " + log() + ".");
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /**
     * Stops a background server, and returns whether there was one. A server that a user runs in the foreground is left
     * alone.
     */
    public boolean stop() throws InterruptedException {
        try {
            Optional<ProcessHandle> process = running()
                    .filter(Running::background)
                    .flatMap(running -> ProcessHandle.of(running.pid))
                    .filter(server -> !server.equals(ProcessHandle.current()));
            process.ifPresent(ProcessHandle::destroy);
            Deadline deadline = Deadline.after(TIMEOUT);
            while (process.isPresent() && isLocked()) {
                if (!deadline.pause(POLL)) {
                    throw new UnavailableException(
                            "The " + name + " (process " + process.get().pid() + ") does not stop. See " + log() + ".");
                }
            }
            return process.isPresent();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Takes the lock, so that this process becomes the server. Returns empty if another process is the server. */
    public Optional<Claim> claim() throws InterruptedException {
        try {
            FileChannel lock = openLock();
            Deadline deadline = Deadline.after(CLAIM_TIMEOUT);
            while (lock.tryLock() == null) {
                if (!deadline.pause(POLL)) {
                    lock.close();
                    return Optional.empty();
                }
            }
            return Optional.of(new Claim(lock));
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** The server's hold on the lock. Keep a reference to this object, or the garbage collector frees the lock. */
    public final class Claim {
        private final FileChannel lock;
        private final Optional<Running> previous;

        private Claim(FileChannel lock) throws IOException {
            this.lock = lock;
            this.previous = read();
            Files.deleteIfExists(state());
        }

        /** Returns the previous server's port. Reusing it keeps that server's links working. */
        public Optional<Integer> previousPort() {
            return previous.map(running -> running.url.getPort());
        }

        /** Publishes the address, and blocks until the thread is interrupted or a background server is idle. */
        public void serve(URI url, boolean background, BooleanSupplier idle) {
            try {
                PrivateFiles.write(state(), ProcessHandle.current().pid() + " " + background + " " + url);
                // A background server also stops when its address file is deleted, since nothing could then find it to
                // stop it.
                while (lock.isOpen() && !(background && (idle.getAsBoolean() || !Files.exists(state())))) {
                    Thread.sleep(1000);
                }
            } catch (IOException e) {
                throw unusable(e);
            } catch (InterruptedException e) {
                // An interrupt is the usual way to stop the server.
            }
        }
    }

    private Process spawn() throws IOException {
        ProcessBuilder process = inOwnSession(List.of("-XX:TieredStopAtLevel=1"), arguments, log());
        process.environment().keySet().removeIf(variable -> !usesCloud && variable.startsWith("OS_"));
        return process.start();
    }

    /** Prepares another Loligo process in a session of its own, so that the user's Ctrl-C does not reach it. */
    public static ProcessBuilder inOwnSession(List<String> javaOptions, List<String> arguments, Path log) {
        return inOwnSession(List.of(), javaOptions, arguments, log);
    }

    /** Prepares such a process under a wrapper: a command that gets Loligo's command line as its last arguments. */
    static ProcessBuilder inOwnSession(
            List<String> wrapper, List<String> javaOptions, List<String> arguments, Path log) {
        List<String> command = new ArrayList<>(List.of(
                "sh", "-c", "command -v setsid >/dev/null && exec setsid \"$@\"; trap '' INT HUP; exec \"$@\"", "sh"));
        command.addAll(wrapper);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Dloligo.command=" + System.getProperty("loligo.command", "loligo")));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.matches("-XX:SharedArchiveFile=.*|-Xbootclasspath/a:.*|-Xlog:disable"))
                .forEach(command::add);
        command.addAll(javaOptions);
        command.addAll(List.of("-jar", System.getProperty("java.class.path")));
        command.addAll(arguments);
        return new ProcessBuilder(command)
                .redirectInput(new File("/dev/null"))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
    }

    private Optional<Running> running() throws IOException {
        // Check that the process is alive: a killed server leaves its address file behind, and the next server takes
        // the lock before it deletes that file.
        return isLocked()
                ? read().filter(running -> ProcessHandle.of(running.pid)
                        .flatMap(process -> process.info().command())
                        .isPresent())
                : Optional.empty();
    }

    private Optional<Running> read() throws IOException {
        try {
            String[] words = Files.readString(state()).split(" ", 3);
            return Optional.of(
                    new Running(Long.parseLong(words[0]), Boolean.parseBoolean(words[1]), URI.create(words[2])));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private boolean isLocked() throws IOException {
        try (FileChannel lock = openLock()) {
            return lock.tryLock(0, Long.MAX_VALUE, true) == null;
        } catch (OverlappingFileLockException e) {
            // This process holds the lock, so it is the server.
            return true;
        }
    }

    private FileChannel openLock() throws IOException {
        return FileChannel.open(
                PrivateFiles.directory(directory).resolve("lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE);
    }

    private Path state() {
        return directory.resolve("address");
    }

    private Path log() {
        return directory.resolve("log");
    }

    private UnavailableException unusable(IOException cause) {
        return new Home(directory).unusable(cause);
    }
}
