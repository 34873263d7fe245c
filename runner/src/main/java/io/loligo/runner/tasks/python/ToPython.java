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

    /** Starts a task. {@code failure} is the reason, if the job has failed by now. */
    record Enter(
            long id, String name, String config, @Nullable String failure) implements ToPython {}

    /** Unwinds a task. {@code task} is the id of the {@link Enter} that started it. */
    record Leave(long id, long task, @Nullable String failure) implements ToPython {}

    /** Interrupts the {@link Enter} or {@link Leave} that has this id. */
    record Cancel(long id, @Nullable String failure) implements ToPython {}

    /** Asks for {@code ctx.summary} one last time. */
    record Finish(long id) implements ToPython {}

    /** Answers a call. {@code unavailable} says whether the error is the infrastructure's. */
    record Reply(long id, @Nullable Object value, @Nullable String error, boolean unavailable) implements ToPython {}

    /** The bytes follow it. */
    record Output(long id, String stream) implements ToPython {}

    /**
     * A command has ended. With neither a status nor a signal, its link was lost.
     *
     * @param error if a file on this machine could not be read or written for it
     */
    record Ended(
            long id,
            @Nullable Integer status,
            @Nullable String signal,
            String output,
            @Nullable String error) implements ToPython {}

    /** To the process that inspects a suite. */
    record Question(Subject subject, String name) implements ToPython {}

    enum Subject {
        /** Whether the task of this name can be imported. */
        TASK,
        /** Whether this module, class or method of unittest can. */
        TEST,
        /** Which of these packages, with blanks between them, are missing. */
        PACKAGES,
        /** The help of this task, or of all if the name is empty. */
        DOCSTRINGS
    }
}
