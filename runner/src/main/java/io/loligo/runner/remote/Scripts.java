package io.loligo.runner.remote;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.task.Script;
import java.util.stream.Stream;

/** Loads the scripts of Loligo's own steps, which share files of functions. */
public final class Scripts {
    private Scripts() {}

    /** Returns one script with the functions of all these resources, which are in the owner's package. */
    public static Script joined(Class<?> owner, String... files) {
        return new Script(
                Stream.of(files).map(file -> Script.of(owner, file).text()).collect(joining()));
    }
}
