package io.loligo.runner.tasks.python;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import java.util.Map;

/** A message from a Python process. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
sealed interface FromPython {
    record Log(String level, String logger, String text) implements FromPython {}

    /**
     * The answer to an entry, an exit or the finish.
     *
     * @param entered whether the task now waits to be unwound
     * @param summary the keys that tasks have added to {@code ctx.summary}, as YAML
     */
    record Result(long id, boolean entered, List<Failure> failures, String summary) implements FromPython {}

    record Failure(String reason, String output, boolean dead) {}

    /** Shows that Python is not hanging. The result follows when the task has cleaned up. */
    record Cancelling(long id) implements FromPython {}

    /** Raw bytes may follow it. It gets a reply of the same id. */
    record Request(long id, Call call) implements FromPython {}

    /** Gives up a request, or ends the command that it started. */
    record Abort(long id) implements FromPython {}

    /** Python has taken this many more bytes of a command's output. */
    record Taken(long id, long count) implements FromPython {}

    /**
     * The answer to a question about a suite.
     *
     * @param problem empty if there is none
     * @param packages those that are missing, by the names under which they are imported
     * @param absent whether the problem is that a module has no such name
     */
    record Finding(String problem, List<String> packages, boolean absent, Map<String, String> help, Interpreter python)
            implements FromPython {
        boolean isFine() {
            return problem.isEmpty() && packages.isEmpty();
        }
    }
}
