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
 * A suite that has Python tasks, with checks of whether they can run.
 *
 * @param directory the parent of {@code tasks}
 * @param searches caches the results of {@link #mentions}, since many jobs make the same search
 */
record PythonSuite(Path directory, String interpreter, Inspector inspector, Map<List<String>, Boolean> searches) {
    PythonSuite(Path directory, String interpreter) {
        this(directory, interpreter, new Inspector(interpreter, directory), new HashMap<>());
    }
    /** Returns the first of the job's suite directories whose {@code tasks} has any Python module. */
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

    /** Returns why the task cannot be imported, or empty if it can. */
    Optional<String> obstacle(String task) throws InterruptedException {
        return explain(inspector.ask(ToPython.Subject.TASK, task));
    }

    /** Returns why a unittest module, class or method cannot be imported, or empty if it can. */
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

    /** Returns whether a module's source contains the word. */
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

    /**
     * Returns the docstring of one task, or of all tasks if the name is empty. If Python cannot run, each text says
     * that instead.
     */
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

    /**
     * Describes a finding's problem. An import stops at the first missing package, so for Ceph's suites the message
     * also names the other packages that they need and that are missing.
     */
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
