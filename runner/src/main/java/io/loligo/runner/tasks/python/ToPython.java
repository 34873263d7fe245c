package io.loligo.runner.tasks.python;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message to a Python process. Configs travel as YAML text, which keeps the order of their keys and their types. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
sealed interface ToPython {
    /**
     * The first message to a job's process.
     *
     * @param suite the directory that holds {@code tasks}
     */
    record Start(String suite, String job, String site, String archive, String testDirectory, List<NodeFacts> nodes)
            implements ToPython {}

    /** A node, as Python's {@code Remote} needs it. {@code hostNames} are what the node calls itself. */
    record NodeFacts(
            String name,
            String user,
            String address,
            String ipAddress,
            int sshPort,
            List<String> hostNames,
            List<String> roles,
            List<String> volumes,
            boolean hasPowerControl) {}

    /** Starts a task. {@code failure} is the job's failure reason, if the job has already failed. */
    record Enter(
            long id, String name, String config, @Nullable String failure) implements ToPython {}

    /** Unwinds a task. {@code task} is the id of the {@link Enter} that started it. */
    record Leave(long id, long task, @Nullable String failure) implements ToPython {}

    /** Interrupts the {@link Enter} or {@link Leave} that has this id. */
    record Cancel(long id, @Nullable String failure) implements ToPython {}

    /** Asks for {@code ctx.summary} one last time. */
    record Finish(long id) implements ToPython {}

    /** Answers a request. {@code unavailable} is true if the error is an infrastructure failure. */
    record Reply(long id, @Nullable Object value, @Nullable String error, boolean unavailable) implements ToPython {}

    /** A chunk of a command's output. The raw bytes follow this message. */
    record Output(long id, String stream) implements ToPython {}

    /**
     * A command has ended. If it has neither a status nor a signal, its connection was lost.
     *
     * @param error set if the command's input or output file could not be read or written
     */
    record Ended(
            long id,
            @Nullable Integer status,
            @Nullable String signal,
            String output,
            @Nullable String error) implements ToPython {}

    /** A question to the process that inspects a suite. */
    record Question(Subject subject, String name) implements ToPython {}

    enum Subject {
        /** Whether the task of this name can be imported. */
        TASK,
        /** Whether this unittest module, class or method can be imported. */
        TEST,
        /** Which of these space-separated packages are missing. */
        PACKAGES,
        /** The help of this task, or of all if the name is empty. */
        DOCSTRINGS
    }
}
