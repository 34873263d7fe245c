package io.loligo.runner.tasks.python;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import java.util.Map;

/** A message from a Python process. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
sealed interface FromPython {
    record Log(String level, String logger, String text) implements FromPython {}

    /**
     * The answer when Java enters a task, leaves a task, or finishes the job.
     *
     * @param entered whether the task now waits to be unwound
     * @param summary the keys that tasks have added to {@code ctx.summary}, as YAML
     */
    record Result(long id, boolean entered, List<Failure> failures, String summary) implements FromPython {}

    record Failure(String reason, String output, boolean dead) {}

    /** Acknowledges an interrupt, to show that Python is not hung. The result follows when the task has cleaned up. */
    record Cancelling(long id) implements FromPython {}

    /** A request, which raw bytes may follow. Java sends a reply with the same id. */
    record Request(long id, Call call) implements FromPython {}

    /** Cancels a request, or stops the command that the request started. */
    record Abort(long id) implements FromPython {}

    /** Reports that Python has consumed this many more bytes of a command's output. */
    record Taken(long id, long count) implements FromPython {}

    /**
     * The answer to a question about a suite.
     *
     * @param problem empty if there is none
     * @param packages the missing packages, by the names under which they are imported
     * @param absent whether the problem is that a module lacks the requested name
     */
    record Finding(String problem, List<String> packages, boolean absent, Map<String, String> help, Interpreter python)
            implements FromPython {
        boolean isFine() {
            return problem.isEmpty() && packages.isEmpty();
        }
    }
}
