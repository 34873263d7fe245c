package io.loligo.runner.tasks.python;

import io.loligo.facets.site.Site;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.plan.SuiteTasks;
import io.loligo.runner.task.Task;
import io.loligo.runner.tasks.packages.Builds;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the Python tasks of suites. Python is started only for a name that has a module in the suite. */
public final class PythonTasks implements SuiteTasks {
    private final Site site;
    private final Builds builds;
    private final Map<List<Optional<String>>, Optional<Path>> directories = new HashMap<>();
    private final Map<Path, List<String>> modules = new HashMap<>();
    private final Map<Path, PythonSuite> suites = new HashMap<>();
    private @Nullable String interpreter;

    public PythonTasks(Site site) {
        this.site = site;
        this.builds = new Builds(site);
    }

    @Override
    public Optional<Task> find(String name, Mapping job, Optional<Task> otherwise) throws InterruptedException {
        // That was the task's name in 2011.
        String current = name.equals("cfuse") && !names(job).contains(name) ? "ceph_fuse" : name;
        if (!current.matches("\\w+(\\.\\w+)?") || !names(job).contains(current.replaceAll("\\..*", ""))) {
            return Optional.empty();
        }
        PythonSuite suite = suite(directory(job).orElseThrow());
        if (otherwise.isPresent() && suite.lacks(current)) {
            return Optional.empty();
        }
        boolean hasFallback = otherwise.isPresent() && SuiteTasks.isCephs(name);
        // Ceph's other tasks share live objects with its 'ceph', so they are of use only if that can run too.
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
                                suite,
                                site,
                                builds));
    }

    @Override
    public Map<String, String> list(Mapping job) throws InterruptedException {
        Optional<Path> directory = directory(job);
        return directory.isEmpty() ? Map.of() : suite(directory.get()).help("");
    }

    @Override
    public List<String> names(Mapping job) {
        return directory(job)
                .map(directory -> modules.computeIfAbsent(directory, PythonSuite::modules))
                .orElse(List.of());
    }

    private Optional<Path> directory(Mapping job) {
        return directories.computeIfAbsent(
                List.of(job.text(SuitePath.KEY), job.text("suite_relpath")), any -> PythonSuite.directoryOf(job));
    }

    private PythonSuite suite(Path directory) throws InterruptedException {
        String chosen = interpreter != null ? interpreter : PythonSetup.choose(site);
        interpreter = chosen;
        return suites.computeIfAbsent(directory, any -> new PythonSuite(directory, chosen));
    }

    @Override
    public void close() {
        suites.values().forEach(suite -> suite.inspector().close());
    }
}
