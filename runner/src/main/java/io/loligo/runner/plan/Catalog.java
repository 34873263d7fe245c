package io.loligo.runner.plan;

import io.loligo.facets.Words;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.runner.task.Task;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The tasks that a job can use: the built-in ones, then its suite's, then those of the site's {@code task_path}. */
public final class Catalog {
    private final List<Task> builtIn;
    private final List<Path> sitePath;
    private final Map<List<Optional<String>>, SortedMap<String, Task>> bySuite = new HashMap<>();

    public Catalog(List<Task> builtIn, List<Path> sitePath) {
        this.builtIn = builtIn;
        this.sitePath = sitePath;
    }

    /** By name, with underscores for dashes. */
    public SortedMap<String, Task> of(Mapping job) {
        return bySuite.computeIfAbsent(List.of(job.text(SuitePath.KEY), job.text("suite_relpath")), any -> {
            SortedMap<String, Task> tasks = new TreeMap<>();
            Stream.concat(
                            builtIn.stream(),
                            directories(job).flatMap(directory -> TaskDirectory.read(directory).stream()))
                    .forEach(task -> tasks.putIfAbsent(key(task.name()), task));
            return tasks;
        });
    }

    boolean has(String name, Mapping job) {
        return of(job).containsKey(key(name));
    }

    public Task find(Scalar name, Mapping job) {
        Task task = of(job).get(key(name.text()));
        if (task == null) {
            throw name.origin().problem("there is no task '" + name.text() + "'. " + advice(name.text(), job));
        }
        return task;
    }

    private String advice(String name, Mapping job) {
        for (Path directory : name.matches("[\\w.-]+") ? directories(job).toList() : List.<Path>of()) {
            if (Files.isRegularFile(directory.resolve(name))) {
                return directory.resolve(name) + " is not executable: run chmod +x on it.";
            } else if (Files.exists(directory.resolve(key(name).replaceAll("\\..*", "") + ".py"))) {
                return "Teuthology's Python tasks do not run in Loligo.";
            }
        }
        return Words.nearMiss(key(name), of(job).keySet())
                .map(meant -> "Did you mean '" + meant + "'?")
                .orElse("'loligo tasks' lists those that there are.");
    }

    private Stream<Path> directories(Mapping job) {
        return Stream.concat(SuitePath.roots(job).stream().map(root -> root.resolve("tasks")), sitePath.stream())
                .filter(Files::isDirectory)
                .distinct();
    }

    private static String key(String name) {
        return name.replace('-', '_');
    }
}
