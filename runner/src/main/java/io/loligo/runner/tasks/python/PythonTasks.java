package io.loligo.runner.tasks.python;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.task.Task;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the Python tasks of suites. Python is started only for a name that has a module in the suite. */
public final class PythonTasks {
    private final Optional<String> sitesPython;
    private final Map<List<Optional<String>>, Optional<Path>> directories = new HashMap<>();
    private final Map<Path, List<String>> modules = new HashMap<>();
    private final Map<Path, PythonSuite> suites = new HashMap<>();
    private @Nullable String interpreter;

    /** Takes the interpreter that the site file names, if any. */
    public PythonTasks(Optional<String> sitesPython) {
        this.sitesPython = sitesPython;
    }

    /**
     * Returns the suite's Python task of this name, or empty if the suite has none.
     *
     * @param otherwise the task that the name means if the suite has none
     * @param isCephs whether that other task may be used as a fallback if Python cannot run the suite's
     */
    public Optional<Task> find(String name, Mapping job, Optional<Task> otherwise, boolean isCephs)
            throws InterruptedException {
        // 'cfuse' is the name that ceph_fuse had in 2011.
        String current = name.equals("cfuse") && !names(job).contains(name) ? "ceph_fuse" : name;
        if (!current.matches("\\w+(\\.\\w+)?") || !names(job).contains(current.replaceAll("\\..*", ""))) {
            return Optional.empty();
        }
        PythonSuite suite = suite(directory(job).orElseThrow());
        if (otherwise.isPresent() && suite.lacks(current)) {
            return Optional.empty();
        }
        boolean hasFallback = otherwise.isPresent() && isCephs;
        // Ceph's other tasks share Python objects with its 'ceph' task, so they work only if that task can run too.
        Optional<String> ofCeph = hasFallback && suite.hasModule("ceph") && !suite.lacks("ceph")
                ? suite.obstacle("ceph")
                : Optional.empty();
        Optional<String> obstacle = ofCeph.isPresent() ? ofCeph : suite.obstacle(current);
        return Optional.of(
                hasFallback && obstacle.isPresent()
                        ? new BuiltInFallback(otherwise.orElseThrow(), obstacle.get())
                        : new PythonTask(
                                current,
                                suite.help(current).getOrDefault(current, "A Python task.\n"),
                                obstacle,
                                suite));
    }

    public Map<String, String> list(Mapping job) throws InterruptedException {
        Optional<Path> directory = directory(job);
        return directory.isEmpty() ? Map.of() : suite(directory.get()).help("");
    }

    public List<String> names(Mapping job) {
        return directory(job)
                .map(directory -> modules.computeIfAbsent(directory, PythonSuite::modules))
                .orElse(List.of());
    }

    private Optional<Path> directory(Mapping job) {
        return directories.computeIfAbsent(
                List.of(job.text("suite_path"), job.text("suite_relpath")), any -> PythonSuite.directoryOf(job));
    }

    private PythonSuite suite(Path directory) throws InterruptedException {
        String chosen = interpreter != null ? interpreter : PythonSetup.choose(sitesPython);
        interpreter = chosen;
        return suites.computeIfAbsent(directory, any -> new PythonSuite(directory, chosen));
    }

    public void close() {
        suites.values().forEach(suite -> suite.inspector().close());
    }
}
