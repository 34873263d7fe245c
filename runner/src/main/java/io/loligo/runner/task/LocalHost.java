package io.loligo.runner.task;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.provisioner.system.Lines;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.AtomicFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.output.TeeOutputStream;

/**
 * Runs programs and handles files on the machine that runs Loligo. A method that fails throws
 * {@link InfrastructureFailure}, unless it declares another exception.
 */
public final class LocalHost {
    private LocalHost() {}

    /**
     * How a program ended.
     *
     * @param output the last lines that the program printed
     */
    public record Result(int status, String output) {}

    public static boolean isInstalled(String program) {
        return LocalProgram.isInstalled(program);
    }

    /**
     * Runs a program, {@linkplain #isolated isolated}, and logs its output. Each line of its standard output is also
     * passed to {@code lines}.
     */
    public static Result run(ProcessBuilder program, Context context, Consumer<String> lines)
            throws InterruptedException {
        OutputTail tail = new OutputTail();
        int status = translated(() -> LocalProgram.run(
                isolated(program),
                new TeeOutputStream(tail.watching(context.logStream()), new Lines(lines)),
                tail.watching(context.logStream()),
                Concurrent.FOR_EVER));
        return new Result(status, tail.text());
    }

    /** Runs a program and drops its output. Returns its exit status. */
    @CanIgnoreReturnValue
    public static int run(ProcessBuilder program, Duration limit) throws InterruptedException {
        return translated(() ->
                LocalProgram.run(program, OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), limit));
    }

    /** Runs a program on the user's terminal. Returns its exit status. */
    @CanIgnoreReturnValue
    public static int runOnTerminal(List<String> command) throws InterruptedException {
        try {
            Process program = new ProcessBuilder(command).inheritIO().start();
            try {
                return program.waitFor();
            } finally {
                program.destroy();
            }
        } catch (IOException e) {
            throw new InfrastructureFailure(
                    "Cannot start " + command.get(0) + ": " + Words.cause(e) + ". Is it installed?", e);
        }
    }

    /**
     * Removes the cloud's credentials and the store's address from the program's environment. Also gives the program
     * its own session, so that Ctrl-C does not kill it before Loligo has seen the signal.
     */
    public static ProcessBuilder isolated(ProcessBuilder program) {
        program.environment()
                .keySet()
                .removeIf(variable -> variable.startsWith("OS_") || variable.equals("LOLIGO_STORE"));
        if (isInstalled("setsid")) {
            program.command(Stream.concat(Stream.of("setsid"), program.command().stream())
                    .toList());
        }
        return program;
    }

    /**
     * Returns the text at an http or https URL, fetched through the user's proxy. To download a file, see
     * {@link Plan#file}.
     */
    public static String download(String url) throws InterruptedException {
        return translated(() -> Download.text(url));
    }

    /** Removes the user and password from any URL in the text, so that the text can be logged or shown. */
    public static String withoutCredentials(String text) {
        return Download.shown(text);
    }

    /** Writes a file atomically, creating its directories, and returns its path. */
    @CanIgnoreReturnValue
    public static Path write(Path file, String text) {
        try {
            return AtomicFile.write(file, text);
        } catch (UnavailableException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }

    /** Deletes a file or a directory tree, without following symbolic links. */
    public static void delete(Path path) throws IOException {
        FileTrees.delete(path);
    }

    /** Returns the directories in which to look for the files of a job's suite, in search order. */
    public static List<Path> suiteDirectories(Mapping job) {
        return SuitePath.roots(job);
    }

    private static <T> T translated(Concurrently.Call<T> call) throws InterruptedException {
        try {
            return call.get();
        } catch (UnavailableException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }
}
