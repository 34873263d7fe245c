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
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The tasks that a job can use: the built-in ones, then its suite's programs and jars, then its suite's Python, then
 * those of the site's {@code task_path}.
 */
public final class Catalog implements AutoCloseable {
    /**
     * Built-in tasks that a user's task of the same name overrides. They were added when users could already have tasks
     * of these names, which must go on working.
     */
    private static final Set<String> OVERRIDABLE = Set.of(
            "copy",
            "script",
            "mpi",
            "cfuse",
            "rbd.create_image",
            "rbd.modprobe",
            "rbd.dev_create",
            "rbd.mkfs",
            "rbd.mount");

    private final Map<String, Task> builtIn = new HashMap<>();
    private final SuiteTasks python;
    private final Function<Path, List<Task>> reader;
    private final List<Path> sitePath;
    private final Map<List<Optional<String>>, Own> bySuite = new HashMap<>();

    /** Users' programs and jars, by name. */
    private record Own(Map<String, Task> ofSuite, Map<String, Task> ofSite) {}

    /** Creates a catalog. {@code reader} finds the programs and jars in a directory. */
    public Catalog(List<Task> builtIn, SuiteTasks python, Function<Path, List<Task>> reader, List<Path> sitePath) {
        this.reader = reader;
        builtIn.forEach(task -> this.builtIn.putIfAbsent(key(task.name()), task));
        this.python = python;
        this.sitePath = sitePath;
    }

    /** Returns all tasks except Python ones, by name, with dashes replaced by underscores. */
    public SortedMap<String, Task> of(Mapping job) {
        SortedMap<String, Task> tasks = new TreeMap<>(own(job).ofSite);
        tasks.putAll(own(job).ofSuite);
        builtIn.forEach((name, task) -> tasks.merge(name, task, (own, any) -> OVERRIDABLE.contains(name) ? own : task));
        return tasks;
    }

    /** Returns the help of every task by name, including Python tasks. */
    public SortedMap<String, String> help(Mapping job) throws InterruptedException {
        SortedMap<String, String> help = new TreeMap<>();
        Map<String, String> ofPython = new HashMap<>(python.list(job));
        for (Map.Entry<String, Task> task : of(job).entrySet()) {
            boolean shared = ofPython.remove(task.getKey()) != null;
            help.put(
                    task.getValue().name(),
                    (shared ? lookUp(task.getKey(), job).orElseThrow() : task.getValue()).help());
        }
        help.putAll(ofPython);
        return help;
    }

    /** Whether a task of this name is known, without starting a program to find out. */
    boolean has(String name, Mapping job) {
        return of(job).containsKey(key(name)) || python.names(job).contains(key(name));
    }

    Optional<Task> lookUp(String written, Mapping job) throws InterruptedException {
        String name = key(written);
        Optional<Task> ours = Optional.ofNullable(builtIn.get(name));
        Optional<Task> ofSuite = Optional.ofNullable(own(job).ofSuite.get(name));
        Optional<Task> ofSite = Optional.ofNullable(own(job).ofSite.get(name));
        boolean overridable = ours.isEmpty() || OVERRIDABLE.contains(name);
        if (overridable && ofSuite.isPresent()) {
            return ofSuite;
        }
        Optional<Task> last = overridable ? ofSite.or(() -> ours) : ours;
        return overridable || SuiteTasks.isCephs(name)
                ? python.find(name, job, last).or(() -> last)
                : last;
    }

    public Task find(Scalar name, Mapping job) throws InterruptedException {
        return lookUp(name.text(), job)
                .orElseThrow(() ->
                        name.origin().problem("there is no task '" + name.text() + "'. " + advice(name.text(), job)));
    }

    private String advice(String name, Mapping job) {
        List<Path> directories =
                Stream.concat(suiteDirectories(job), sitePath.stream()).toList();
        for (Path directory : name.matches("[\\w.-]+") ? directories : List.<Path>of()) {
            if (Files.isRegularFile(directory.resolve(name))) {
                return directory.resolve(name) + " is not executable: run chmod +x on it.";
            } else if (sitePath.contains(directory) && Files.exists(directory.resolve(key(name) + ".py"))) {
                return "A Python task must be in the suite's own 'tasks' directory, not in " + directory + ".";
            }
        }
        List<String> known = Stream.concat(of(job).keySet().stream(), python.names(job).stream())
                .toList();
        return Words.nearMiss(key(name), known)
                .map(meant -> "Did you mean '" + meant + "'?")
                .orElse("'loligo tasks' lists the available tasks.");
    }

    private Own own(Mapping job) {
        return bySuite.computeIfAbsent(
                List.of(job.text(SuitePath.KEY), job.text("suite_relpath")),
                any -> new Own(read(suiteDirectories(job)), read(sitePath.stream())));
    }

    /**
     * Reads users' tasks. Built-in ones are filtered out, since a jar's class loader also finds those that are
     * registered as services.
     */
    private Map<String, Task> read(Stream<Path> directories) {
        Map<String, Task> tasks = new HashMap<>();
        directories
                .filter(Files::isDirectory)
                .flatMap(directory -> reader.apply(directory).stream())
                .filter(task -> builtIn.values().stream().noneMatch(ours -> ours.getClass() == task.getClass()))
                .forEach(task -> tasks.putIfAbsent(key(task.name()), task));
        return tasks;
    }

    private static Stream<Path> suiteDirectories(Mapping job) {
        return SuitePath.roots(job).stream().map(root -> root.resolve("tasks"));
    }

    private static String key(String name) {
        return name.replace('-', '_');
    }

    /** Stops the Python processes. The catalog can still be used afterwards. */
    @Override
    public void close() {
        python.close();
    }
}
