package io.loligo.runner.tasks.python;

import io.loligo.runner.task.Command;
import io.loligo.runner.task.LocalHost;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;

/**
 * A Python interpreter, as it describes itself.
 *
 * @param ofSystem whether it is the system's own, whose packages come from apt or dnf and not from pip
 */
record Interpreter(String program, String version, boolean ofSystem) {
    /** Maps an import name to its package's name, where the two differ. */
    private static final Map<String, String> PROJECTS = Map.of(
            "yaml", "PyYAML",
            "jwt", "PyJWT",
            "dateutil", "python-dateutil",
            "kafka", "kafka-python",
            "OpenSSL", "pyOpenSSL");

    /** Returns a message that names the missing packages, and the command that installs them for this interpreter. */
    String lacks(Collection<String> packages) {
        return program + " lacks the Python package" + (packages.size() == 1 ? " " : "s ")
                + String.join(", ", packages) + ". Run: "
                + (ofSystem
                        ? systemCommand(packages)
                        : Command.quote(program) + " -m pip install "
                                + Command.quote(packages.stream()
                                        .map(Interpreter::project)
                                        .toList()));
    }

    /** The command that installs the system's Python, with these packages. */
    static String systemCommand(Collection<String> packages) {
        return LocalHost.isInstalled("dnf") && !LocalHost.isInstalled("apt-get")
                ? "sudo dnf install "
                        + Command.quote(packages.stream()
                                .map(name -> "python3dist(" + project(name).toLowerCase(Locale.ROOT) + ")")
                                .toList())
                : "sudo apt-get install "
                        + Command.quote(packages.stream()
                                .map(name -> "python3-"
                                        + name.toLowerCase(Locale.ROOT).replace('_', '-'))
                                .toList());
    }

    private static String project(String imported) {
        return PROJECTS.getOrDefault(imported, imported);
    }
}
