package io.loligo.runner.tasks.basic;

import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;

/** The tasks of this package. */
public final class BasicTasks {
    private BasicTasks() {}

    public static List<Task> all() {
        List<Task> tasks = new ArrayList<>(List.of(
                new Nop(),
                new Print(),
                new Sleep(),
                new Exec(),
                new Pexec(),
                new Copy(),
                new ScriptTask(),
                new BackgroundExec(),
                new Parallel(),
                new Loop(),
                new Timer(),
                new Clock(true),
                new Clock(false),
                new SshKeys(),
                new ConsoleLog(),
                new Reboot(),
                new Chef(),
                new Mpi()));
        tasks.addAll(Sequential.ALL);
        return tasks;
    }
}
