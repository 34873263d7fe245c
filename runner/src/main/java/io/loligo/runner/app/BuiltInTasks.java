package io.loligo.runner.app;

import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.SuiteTasks;
import io.loligo.runner.task.Task;
import io.loligo.runner.tasks.ansible.Ansible;
import io.loligo.runner.tasks.ansible.CephLab;
import io.loligo.runner.tasks.basic.BasicTasks;
import io.loligo.runner.tasks.events.EventTasks;
import io.loligo.runner.tasks.external.TaskDirectory;
import io.loligo.runner.tasks.faults.DaemonTasks;
import io.loligo.runner.tasks.faults.NetworkTasks;
import io.loligo.runner.tasks.faults.Thrash;
import io.loligo.runner.tasks.packages.Install;
import io.loligo.runner.tasks.packages.Kernel;
import io.loligo.runner.tasks.packages.Upgrade;
import io.loligo.runner.tasks.phases.Autotest;
import io.loligo.runner.tasks.phases.Phases;
import io.loligo.runner.tasks.prompt.Interactive;
import io.loligo.runner.tasks.prompt.Screen;
import io.loligo.runner.tasks.python.PythonTasks;
import io.loligo.runner.tasks.setup.SetupTasks;
import io.loligo.runner.tasks.soak.Soak;
import io.loligo.runner.tasks.workunit.Workunit;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** The tasks that ship with Loligo, and the ways to find a user's own. */
public final class BuiltInTasks {
    private BuiltInTasks() {}

    /**
     * Returns all tasks that a job can use.
     *
     * @param more further tasks, which count as built in
     * @param sitePath directories that hold users' own tasks
     */
    public static Catalog catalog(Site site, Screen screen, List<Task> more, List<Path> sitePath) {
        List<Task> tasks = new ArrayList<>(List.of(
                new Workunit(),
                new Interactive(screen),
                new Ansible(),
                new CephLab(),
                new Install(),
                new Upgrade(),
                new Kernel(),
                new Thrash(),
                new Phases(),
                new Autotest(),
                new Soak()));
        Stream.of(BasicTasks.all(), NetworkTasks.ALL, DaemonTasks.all(), EventTasks.ALL, SetupTasks.ALL, more)
                .forEach(tasks::addAll);
        ServiceLoader.load(Task.class).forEach(tasks::add);
        return new Catalog(tasks, new Python(new PythonTasks(site.python())), TaskDirectory::read, sitePath);
    }

    private record Python(PythonTasks tasks) implements SuiteTasks {
        @Override
        public Optional<Task> find(String name, Mapping job, Optional<Task> otherwise) throws InterruptedException {
            return tasks.find(name, job, otherwise, SuiteTasks.isCephs(name));
        }

        @Override
        public Map<String, String> list(Mapping job) throws InterruptedException {
            return tasks.list(job);
        }

        @Override
        public List<String> names(Mapping job) {
            return tasks.names(job);
        }

        @Override
        public void close() {
            tasks.close();
        }
    }
}
