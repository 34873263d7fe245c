package io.loligo.runner.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import io.loligo.facets.Words;
import io.loligo.provisioner.system.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Deletes idle machines when their time is up, after their run has ended. It is a sleeping shell that then runs
 * {@code --teardown --expired}, and it keeps the cloud's credentials in its environment until then.
 */
record ExpiryTimer(Workspace workspace, String scope) {
    /** Machines that expire within this time of each other are deleted by one teardown. */
    private static final long TOGETHER_SECONDS = 60;

    private static final long START_SECONDS = 10;

    /**
     * The timer's script. Its arguments are the timer's file, the seconds to sleep before each teardown, and the
     * command. It exits if the file is deleted. It runs in the background, since Java is slow to exit while it has a child.
     */
    private static final String SHELL = """
            file=$1 sleeps=$2; shift 2
            (for seconds in $sleeps; do sleep "$seconds"; [ -e "$file" ] || exit; "$@"; done; rm -f -- "$file") &
            printf %s $! >"$file"
            """;

    /**
     * Starts a timer in place of this scope's earlier ones, so it also covers the idle machines of earlier runs in the
     * store. A failure to start is only a warning.
     */
    void start(List<Instant> expiries, List<String> cloudFlags) {
        List<Instant> ends = Stream.concat(
                        expiries.stream(),
                        workspace.ifStoreWorks(store -> store.machines().up(scope)).orElse(List.of()).stream()
                                .flatMap(machine -> machine.idleUntil().stream()))
                .sorted(Comparator.reverseOrder())
                .toList();
        try {
            stop();
            if (!ends.isEmpty()) {
                spawn(sleeps(ends), cloudFlags);
            }
        } catch (IOException e) {
            workspace
                    .output()
                    .warn("Nothing will delete the idle machines when they expire: " + Words.cause(e)
                            + ". Run --teardown --expired then.");
        }
    }

    private static String sleeps(List<Instant> latestFirst) {
        Deque<Long> seconds = new ArrayDeque<>();
        for (Instant end : latestFirst) {
            long after = Math.max(0, Duration.between(Instant.now(), end).toSeconds()) + 1;
            if (seconds.isEmpty() || seconds.getFirst() - after > TOGETHER_SECONDS) {
                seconds.addFirst(after);
            }
        }
        List<Long> times = List.copyOf(seconds);
        return IntStream.range(0, times.size())
                .mapToObj(index -> Long.toString(times.get(index) - (index == 0 ? 0 : times.get(index - 1))))
                .collect(Collectors.joining(" "));
    }

    private void spawn(String sleeps, List<String> cloudFlags) throws IOException {
        Path file = Files.createTempFile(PrivateFiles.directory(directory()), "timer-", ".pid");
        Process starter = BackgroundServer.inOwnSession(
                        List.of("sh", "-c", SHELL, "sh", file.toString(), sleeps),
                        List.of(),
                        Stream.of(List.of("openstack"), cloudFlags, List.of("--teardown", "--expired"))
                                .flatMap(List::stream)
                                .toList(),
                        directory().resolve("log"))
                .start();
        try {
            if (!starter.waitFor(START_SECONDS, TimeUnit.SECONDS) || starter.exitValue() != 0) {
                throw new IOException(
                        "its shell did not start; see " + directory().resolve("log"));
            }
        } catch (InterruptedException e) {
            // The shell has its own session, so the timer starts without this wait.
            Thread.currentThread().interrupt();
        }
    }

    void stop() throws IOException {
        for (String name :
                requireNonNullElse(directory().toFile().list((any, each) -> each.endsWith(".pid")), new String[0])) {
            Path file = directory().resolve(name);
            try {
                // Check the command line, since another process may have been given this id by now.
                Optional.ofNullable(Longs.tryParse(Files.readString(file)))
                        .flatMap(ProcessHandle::of)
                        .filter(process ->
                                process.info().commandLine().orElse("").contains(name))
                        .ifPresent(ExpiryTimer::end);
                Files.delete(file);
            } catch (NoSuchFileException e) {
                // The timer has just ended, or another run has stopped it.
            }
        }
    }

    private static void end(ProcessHandle timer) {
        List<ProcessHandle> sleeping = timer.children()
                .filter(child -> !child.equals(ProcessHandle.current()))
                .toList();
        timer.destroy();
        sleeping.forEach(ProcessHandle::destroy);
    }

    private Path directory() {
        return workspace
                .home()
                .directory()
                .resolve("expiry")
                .resolve(UUID.nameUUIDFromBytes(scope.getBytes(UTF_8)).toString());
    }
}
