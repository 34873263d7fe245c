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
import io.loligo.runner.archive.WholeFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.output.TeeOutputStream;

/** The machine that runs Loligo, for a task that has work to do there. Each method throws {@link InfrastructureFailure} if it fails. */
public final class LocalHost {
    private LocalHost() {}

    /**
     * How a program ended.
     *
     * @param output the last of it
     */
    public record Result(int status, String output) {}

    public static boolean isInstalled(String program) {
        return LocalProgram.isInstalled(program);
    }

    /** Runs a program {@linkplain #isolated isolated}. Its output goes to the job's log, and each line of its standard output to {@code lines}. */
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

    /** Without the cloud's credentials, and in a session of its own, so that Ctrl-C does not end it before Loligo knows why. */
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

    /** The text at an http or https URL, fetched through the user's proxy. For a file, see {@link Plan#file}. */
    public static String download(String url) throws InterruptedException {
        return translated(() -> Download.text(url));
    }

    /** The text without the user and password of any URL in it, for a log or a message. */
    public static String withoutCredentials(String text) {
        return Download.shown(text);
    }

    /** Writes a file and its directories, so that no reader sees a part of it. Returns the file. */
    @CanIgnoreReturnValue
    public static Path write(Path file, String text) {
        try {
            return WholeFile.write(file, text);
        } catch (UnavailableException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }

    /** Deletes a file or a tree. It follows no link. */
    public static void delete(Path path) throws IOException {
        FileTrees.delete(path);
    }

    /** Where the files of a job's suite are, nearest first. */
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
