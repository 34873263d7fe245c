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
 * A server that outlives the command that started it. It runs for as long as it holds the lock in its directory, which
 * the kernel frees however the process ends.
 *
 * @param arguments make Loligo that server
 * @param usesCloud whether it keeps the cloud's credentials in its environment
 */
public record BackgroundServer(String name, Path directory, List<String> arguments, boolean usesCloud) {
    /** After this long without use, a server in the background stops by itself. */
    public static final Duration IDLE_LIMIT = Duration.ofDays(1);

    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration POLL = Duration.ofMillis(25);

    /** Long enough to outlast another process's look at the lock. */
    private static final Duration CLAIM_PATIENCE = Duration.ofMillis(500);

    private record Running(long pid, boolean background, URI url) {}

    /** Starts it unless it runs, and returns its address. */
    public URI ensure() throws InterruptedException {
        try {
            Optional<Process> started = isLocked() ? Optional.empty() : Optional.of(spawn());
            Deadline deadline = Deadline.after(PATIENCE);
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

    /** Returns whether there was one to stop. One that a user runs in the foreground is theirs to stop. */
    public boolean stop() throws InterruptedException {
        try {
            Optional<ProcessHandle> process = running()
                    .filter(Running::background)
                    .flatMap(running -> ProcessHandle.of(running.pid))
                    .filter(server -> !server.equals(ProcessHandle.current()));
            process.ifPresent(ProcessHandle::destroy);
            Deadline deadline = Deadline.after(PATIENCE);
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

    /** For the server itself. Empty if another process is the server. */
    public Optional<Claim> claim() throws InterruptedException {
        try {
            FileChannel lock = openLock();
            Deadline deadline = Deadline.after(CLAIM_PATIENCE);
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

    /** The right to be the server. It must stay reachable, or the garbage collector frees the lock. */
    public final class Claim {
        private final FileChannel lock;
        private final Optional<Running> previous;

        private Claim(FileChannel lock) throws IOException {
            this.lock = lock;
            this.previous = read();
            Files.deleteIfExists(state());
        }

        /** Where the last one listened, so that links which it gave out work again. */
        public Optional<Integer> previousPort() {
            return previous.map(running -> running.url.getPort());
        }

        /** Announces the address, and returns once the server is idle or the process is asked to end. */
        public void serve(URI url, boolean background, BooleanSupplier idle) {
            try {
                PrivateFiles.write(state(), ProcessHandle.current().pid() + " " + background + " " + url);
                // Its directory may be deleted under it, and then nothing could find it to stop it.
                while (lock.isOpen() && !(background && (idle.getAsBoolean() || !Files.exists(state())))) {
                    Thread.sleep(1000);
                }
            } catch (IOException e) {
                throw unusable(e);
            } catch (InterruptedException e) {
                // The usual way to stop it.
            }
        }
    }

    private Process spawn() throws IOException {
        ProcessBuilder process = inOwnSession(List.of("-XX:TieredStopAtLevel=1"), arguments, log());
        process.environment().keySet().removeIf(variable -> !usesCloud && variable.startsWith("OS_"));
        return process.start();
    }

    /** Another Loligo, where the user's Ctrl-C does not reach it. */
    public static ProcessBuilder inOwnSession(List<String> javaOptions, List<String> arguments, Path log) {
        return inOwnSession(List.of(), javaOptions, arguments, log);
    }

    /** The wrapper is a command that gets Loligo's own command as its last arguments. */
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
        // A server that was killed leaves its address behind, and its successor holds the lock before it has removed
        // that.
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
            // This very process is the server.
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
