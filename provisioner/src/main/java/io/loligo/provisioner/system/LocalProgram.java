package io.loligo.provisioner.system;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Environment;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a program on this machine. Its standard input is empty unless it is redirected from a file. */
public final class LocalProgram {
    private static final Duration GRACE = Duration.ofSeconds(10);

    private LocalProgram() {}

    public static boolean isInstalled(String name) {
        return Stream.of(Environment.ofProcess().get("PATH").orElse("").split(":"))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, name)));
    }

    /**
     * Runs the program and returns its exit status. On an interrupt or a timeout, this kills the program and its
     * children before throwing.
     */
    public static int run(ProcessBuilder program, OutputStream out, OutputStream err, Duration limit)
            throws InterruptedException {
        String name = program.command().get(0);
        Process process;
        try {
            process = program.redirectInput(
                            requireNonNullElse(program.redirectInput().file(), new File("/dev/null")))
                    .start();
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot start " + name + ": " + Words.cause(requireNonNullElse(e.getCause(), e))
                            + ". Is it installed?",
                    e);
        }
        List<Thread> copiers = List.of(copy(process.getInputStream(), out), copy(process.getErrorStream(), err));
        try {
            if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new UnavailableException(name + " did not end within " + Words.duration(limit) + ".");
            }
            for (Thread copier : copiers) {
                // Wait only briefly, since a daemon that the program started may hold the stream open.
                copier.join(GRACE.toMillis());
            }
            return process.exitValue();
        } finally {
            if (process.isAlive()) {
                Concurrently.shielded(() -> end(process));
            }
        }
    }

    private static void end(Process process) throws InterruptedException {
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        family.forEach(ProcessHandle::destroy);
        process.waitFor(GRACE.toMillis(), TimeUnit.MILLISECONDS);
        family.forEach(ProcessHandle::destroyForcibly);
    }

    private static Thread copy(InputStream from, OutputStream to) {
        Thread copier = new Thread(() -> {
            try (from;
                    to) {
                from.transferTo(to);
            } catch (IOException e) {
                // The program has ended, and its exit status reports any failure.
            }
        });
        copier.setDaemon(true);
        copier.start();
        return copier;
    }
}
