package io.loligo.runner.tasks;

import io.loligo.facets.site.Site;
import io.loligo.runner.prompt.Interactive;
import io.loligo.runner.prompt.Screen;
import io.loligo.runner.task.Task;
import io.loligo.runner.tasks.ansible.Ansible;
import io.loligo.runner.tasks.ansible.CephLab;
import io.loligo.runner.tasks.events.EventTasks;
import io.loligo.runner.tasks.faults.DaemonTasks;
import io.loligo.runner.tasks.faults.NetworkTasks;
import io.loligo.runner.tasks.faults.Thrash;
import io.loligo.runner.tasks.packages.Builds;
import io.loligo.runner.tasks.packages.Install;
import io.loligo.runner.tasks.packages.Kernel;
import io.loligo.runner.tasks.packages.Upgrade;
import io.loligo.runner.tasks.phases.Autotest;
import io.loligo.runner.tasks.phases.Phases;
import io.loligo.runner.tasks.setup.SetupTasks;
import io.loligo.runner.tasks.soak.Soak;
import io.loligo.runner.tasks.workunit.Workunit;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** The tasks that ship with Loligo. */
public final class BuiltInTasks {
    private BuiltInTasks() {}

    public static List<Task> all(Site site, Screen screen) {
        Builds builds = new Builds(site);
        List<Task> tasks = new ArrayList<>(List.of(
                new Nop(),
                new Print(),
                new Sleep(),
                new Exec(),
                new Pexec(),
                new BackgroundExec(),
                new Parallel(),
                new Loop(),
                new Timer(),
                new Clock(true),
                new Clock(false),
                new SshKeys(),
                new Workunit(site.suiteRepo()),
                new ConsoleLog(),
                new Reboot(),
                new Chef(),
                new Interactive(screen),
                new Ansible(),
                new CephLab(site.ansibleRepo()),
                new Install(builds),
                new Upgrade(builds),
                new Kernel(builds),
                new Mpi(),
                new Thrash(),
                new Phases(),
                new Autotest(),
                new Soak()));
        Stream.of(NetworkTasks.ALL, DaemonTasks.all(), EventTasks.ALL, SetupTasks.ALL)
                .forEach(tasks::addAll);
        ServiceLoader.load(Task.class).forEach(tasks::add);
        tasks.addAll(Sequential.ALL);
        return tasks;
    }
}
