package io.loligo.runner.plan;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.task.Task;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tasks that a suite holds in another language, and that only a program of that language can look into. */
public interface SuiteTasks extends AutoCloseable {
    /** Whether the name is one of those that Loligo and Ceph's suites both have, and in which the suite's own task wins. */
    static boolean isCephs(String name) {
        return name.matches("(ceph|rbd)(\\..*)?|ceph_fuse|cfuse|kclient|autotest");
    }

    /**
     * Empty if the job's suite has no such task.
     *
     * @param name with underscores for dashes
     * @param otherwise the task that the name would mean without the suite's
     */
    Optional<Task> find(String name, Mapping job, Optional<Task> otherwise) throws InterruptedException;

    /** The name of each of the suite's tasks, with its help. */
    Map<String, String> list(Mapping job) throws InterruptedException;

    /** The names that are known without starting a program, for a hint after a slip. */
    List<String> names(Mapping job);

    /** Ends the programs that were started to look. They are started again when needed. */
    @Override
    void close();
}
