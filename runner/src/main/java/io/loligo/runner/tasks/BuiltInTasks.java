package io.loligo.runner.tasks;

import io.loligo.runner.task.Task;
import java.util.List;

/** The tasks that ship with Loligo. */
public final class BuiltInTasks {
    private BuiltInTasks() {}

    public static List<Task> all() {
        return List.of(new Nop(), new Print(), new Sleep(), new Exec(), new Sequential(), new Parallel());
    }
}
