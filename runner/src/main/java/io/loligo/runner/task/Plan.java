package io.loligo.runner.task;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** What is known of a job before it has machines. Its checks note a problem and go on, so that all are listed at once. */
public interface Plan {
    /** The whole merged config. */
    Mapping job();

    /** The site file, as it was written. It may hold credentials, so do not log it. */
    Mapping site();

    /** The roles of each node. */
    List<List<Role>> roles();

    /** Checks that the role is on exactly one node. */
    Role role(Value name);

    /** Checks that there is one. The value is where they were asked for. */
    default List<Role> rolesOfType(String type, Value where) {
        List<Role> found = roles().stream()
                .flatMap(List::stream)
                .filter(role -> role.type().equals(type))
                .toList();
        if (found.isEmpty()) {
            throw where.origin()
                    .problem(where.kind() + " stands for every " + type
                            + " role, and the job has none. Add one, such as " + type + ".0.");
        }
        return found;
    }

    /** The nodes that have any of some roles, types of role or host names. Null and {@code all} stand for every node. */
    Predicate<Node> hosts(Value names);

    /** The config with the job's {@code overrides.<task>} merged on top. */
    default Mapping overridden(String task, Mapping config) {
        return config.merge(job().mapping("overrides").mapping(task));
    }

    /** A file or directory on this machine: beside the YAML file that names it, in the suite, or from the working directory. */
    Path file(Value name) throws InterruptedException;

    /** The files of a branch, tag or commit of a git repository, on this machine. They must not be changed. */
    Path checkout(Value repository, String revision) throws InterruptedException;

    /** The id of the commit that a branch or tag of a git repository names. */
    String commit(Value repository, String revision) throws InterruptedException;

    /** Tells the user of something that does not stop the job. */
    void warn(String message);

    /** Starts the step before the job's first task, so that it is unwound after the last. It is for what tasks share. */
    void beforeTasks(Step step);

    /** If the check throws {@link InputException}, the job will be refused, and planning goes on with {@code otherwise}. */
    <T> T checked(Check<T> check, T otherwise) throws InterruptedException;

    /** The one object of this type that the job's tasks share while they are planned, which is in their order. */
    <T> T shared(Class<T> type, Supplier<T> first);

    /** Whether the nodes are directories on the user's own machine. */
    boolean isOnLocalCloud();

    /** Refuses the job on the local cloud. The reason reads as in "'reboot' restarts the machine". */
    void requireRealMachines(Value where, String reason);

    /** Plans an inner task, given as {@code name: config} or as the name of a top-level key. */
    Step entry(Value entry) throws InterruptedException;

    default List<Step> entries(List<Value> entries) throws InterruptedException {
        List<Step> steps = new ArrayList<>();
        for (Value entry : entries) {
            steps.add(entry(entry));
        }
        return steps;
    }

    interface Check<T> {
        T get() throws InterruptedException;
    }
}
