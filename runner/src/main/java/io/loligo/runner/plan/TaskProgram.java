package io.loligo.runner.plan;

import io.loligo.provisioner.LocalProgram;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.node.Lines;
import io.loligo.runner.node.Tail;
import io.loligo.runner.task.Context;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.output.TeeOutputStream;

/** A program that a task runs on this machine. It gets none of the cloud's credentials, and its output goes to the job's log. */
public final class TaskProgram {
    private TaskProgram() {}

    /**
     * How it ended.
     *
     * @param output the last of it
     */
    public record Result(int status, String output) {}

    /** The job's own limits end it. */
    public static Result run(ProcessBuilder program, Context context, Consumer<String> lines)
            throws InterruptedException {
        Tail tail = new Tail();
        int status = LocalProgram.run(
                isolated(program),
                new TeeOutputStream(tail.watching(context.logStream()), new Lines(lines)),
                tail.watching(context.logStream()),
                Concurrently.FOR_EVER);
        return new Result(status, tail.text());
    }

    /** Without credentials, and in a session of its own, so that Ctrl-C does not end it before Loligo knows why. */
    public static ProcessBuilder isolated(ProcessBuilder program) {
        program.environment()
                .keySet()
                .removeIf(variable -> variable.startsWith("OS_") || variable.equals("LOLIGO_STORE"));
        if (LocalProgram.isInstalled("setsid")) {
            program.command(Stream.concat(Stream.of("setsid"), program.command().stream())
                    .toList());
        }
        return program;
    }
}
