package io.loligo.runner.plan;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.task.Task;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A suite's tasks in another language, which only a program in that language can inspect. */
public interface SuiteTasks extends AutoCloseable {
    /** Whether both Loligo and Ceph's suites have a task of this name. For these names the suite's own task wins. */
    static boolean isCephs(String name) {
        return name.matches("(ceph|rbd)(\\..*)?|ceph_fuse|cfuse|kclient|autotest");
    }

    /**
     * Finds one of the suite's tasks. Returns empty if the job's suite has no such task.
     *
     * @param name the task's name, with dashes replaced by underscores
     * @param otherwise the task that the name would mean if the suite did not define it
     */
    Optional<Task> find(String name, Mapping job, Optional<Task> otherwise) throws InterruptedException;

    /** The name of each of the suite's tasks, with its help. */
    Map<String, String> list(Mapping job) throws InterruptedException;

    /** Returns the names that are known without starting a program, for suggestions after a typo. */
    List<String> names(Mapping job);

    /** Stops the programs that were started to inspect tasks. They are started again when needed. */
    @Override
    void close();
}
