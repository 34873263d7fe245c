package io.loligo.runner.tasks.python;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.task.LocalHost;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A suite that has Python tasks, and what stands in the way of running them.
 *
 * @param directory holds {@code tasks}
 * @param searches the answers of {@link #mentions}, which many jobs ask alike
 */
record PythonSuite(Path directory, String interpreter, Inspector inspector, Map<List<String>, Boolean> searches) {
    PythonSuite(Path directory, String interpreter) {
        this(directory, interpreter, new Inspector(interpreter, directory), new HashMap<>());
    }
    /** The nearest of the job's directories whose {@code tasks} has any Python. */
    static Optional<Path> directoryOf(Mapping job) {
        return LocalHost.suiteDirectories(job).stream()
                .filter(root -> !modules(root).isEmpty())
                .findFirst();
    }

    static List<String> modules(Path directory) {
        File[] files = directory.resolve("tasks").toFile().listFiles();
        return Stream.of(requireNonNullElse(files, new File[0]))
                .filter(file -> file.getName().endsWith(".py") || new File(file, "__init__.py").isFile())
                .map(file -> file.getName().replaceAll("\\.py$", ""))
                .filter(name -> !name.equals("__init__"))
                .sorted()
                .toList();
    }

    /** Why the task cannot be imported. */
    Optional<String> obstacle(String task) throws InterruptedException {
        return explain(inspector.ask(ToPython.Subject.TASK, task));
    }

    /** Why this module, class or method of unittest cannot be imported. */
    Optional<String> obstacleToTest(String test) throws InterruptedException {
        return explain(inspector.ask(ToPython.Subject.TEST, test));
    }

    /** Whether the task's module can be imported, but has no such function. */
    boolean lacks(String task) throws InterruptedException {
        return inspector.ask(ToPython.Subject.TASK, task).absent();
    }

    boolean hasModule(String name) {
        return Files.isRegularFile(directory.resolve("tasks/" + name + ".py"));
    }

    /** Whether a module's text holds the word. */
    boolean mentions(String module, String word) {
        return searches.computeIfAbsent(List.of(module, word), any -> {
            try {
                return Files.readString(directory.resolve("tasks/" + module + ".py"), ISO_8859_1)
                        .contains(word);
            } catch (IOException e) {
                return false;
            }
        });
    }

    /** The docstrings of one task, or of all if the name is empty. With no Python to read them, they say so. */
    Map<String, String> help(String task) throws InterruptedException {
        FromPython.Finding finding = inspector.ask(ToPython.Subject.DOCSTRINGS, task);
        Map<String, String> help = new HashMap<>();
        if (!finding.problem().isEmpty()) {
            (task.isEmpty() ? modules(directory) : List.of(task))
                    .forEach(name ->
                            help.put(name, "A Python task. Its help cannot be read: " + finding.problem() + "\n"));
        }
        finding.help()
                .forEach((name, text) ->
                        help.put(name, (text.isBlank() ? "A Python task with no docstring." : text) + "\n"));
        return help;
    }

    /** An import stops at the first package that is missing, so the others that Ceph's suites need are named with it. */
    private Optional<String> explain(FromPython.Finding finding) throws InterruptedException {
        if (finding.packages().isEmpty()) {
            return Optional.of(finding.problem()).filter(problem -> !problem.isEmpty());
        }
        Set<String> packages = new LinkedHashSet<>(finding.packages());
        if (hasModule("ceph") && hasModule("ceph_manager")) {
            packages.addAll(inspector
                    .ask(ToPython.Subject.PACKAGES, String.join(" ", PythonSetup.CEPH_NEEDS))
                    .packages());
        }
        return Optional.of(finding.python().lacks(packages));
    }
}
