package io.loligo.runner.tasks.python;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request from a Python task to Java. A node is identified by its index in the job's roles. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
sealed interface Call {
    /**
     * Starts a command, whose id is then the id of this request. Its standard input is the file if one is given, and
     * otherwise the request's bytes.
     *
     * @param keepsInput whether more input is to come with {@link Write}
     */
    record Run(
            int node,
            String line,
            boolean keepsInput,
            @Nullable String inputFile,
            Route stdout,
            Route stderr) implements Call {}

    /** Where one of a command's output streams goes: to the log, to Python, or to a file on this machine. */
    record Route(
            @Nullable String logger,
            boolean captured,
            @Nullable String file) {}

    record Write(long command) implements Call {}

    record CloseInput(long command) implements Call {}

    record Fetch(int node, String directory, String target) implements Call {}

    record Forward(int node, int port) implements Call {}

    record Reboot(int node, double seconds) implements Call {}

    record Reconnect(int node, double seconds) implements Call {}

    record Power(int node, boolean on) implements Call {}

    record Prompt() implements Call {}

    record CheckOut(String url, String revision) implements Call {}

    /** Looks up a build in shaman. The keys are those of {@code install}. */
    record FindBuild(int node, Map<String, String> keys) implements Call {}
}
