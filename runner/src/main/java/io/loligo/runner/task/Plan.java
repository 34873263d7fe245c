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

/**
 * What a task can see of a job while it is planned, before the job has machines. Most checks record a problem and
 * continue, so that the user sees all problems at once.
 */
public interface Plan {
    /** Returns the job's whole config, with all fragments merged. */
    Mapping job();

    /** The site file, as it was written. It may hold credentials, so do not log it. */
    Mapping site();

    /** The roles of each node. */
    List<List<Role>> roles();

    /** Returns the named role, and checks that exactly one node has it. */
    Role role(Value name);

    /**
     * Returns all roles of a type, and throws if the job has none.
     *
     * @param where the value in the config that asks for these roles, which the error message points to
     */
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

    /**
     * Returns a filter for the nodes that match any of the given roles, types of role or host names. A YAML null or
     * {@code all} matches every node.
     */
    Predicate<Node> hosts(Value names);

    /** The config with the job's {@code overrides.<task>} merged on top. */
    default Mapping overridden(String task, Mapping config) {
        return config.merge(job().mapping("overrides").mapping(task));
    }

    /**
     * Finds a file or a directory on the machine that runs Loligo. Looks beside the YAML file that names it, in the
     * suite, and in the working directory. A URL is downloaded.
     */
    Path file(Value name) throws InterruptedException;

    /**
     * Checks out a branch, tag or commit of a git repository on the machine that runs Loligo, and returns the
     * directory. The caller must not change its files.
     */
    Path checkout(Value repository, String revision) throws InterruptedException;

    /** The id of the commit that a branch or tag of a git repository names. */
    String commit(Value repository, String revision) throws InterruptedException;

    /** Shows the user a warning. The job still runs. */
    void warn(String message);

    /**
     * Adds a step that starts before the job's first task, and so is unwound after the last. Use it to set up something
     * that several tasks share.
     */
    void beforeTasks(Step step);

    /**
     * Returns the result of the check. If the check throws {@link InputException}, records the problem and returns
     * {@code otherwise}: planning continues, and the job is refused afterwards.
     */
    <T> T checked(Check<T> check, T otherwise) throws InterruptedException;

    /**
     * Returns the instance of this type that the job's tasks share during planning. The first call creates it with the
     * supplier. Tasks are planned in the order in which they are listed.
     */
    <T> T shared(Class<T> type, Supplier<T> first);

    /** Whether the nodes are directories on the user's own machine. */
    boolean isOnLocalCloud();

    /**
     * Refuses the job if it would run on the local cloud.
     *
     * @param reason why the task needs real machines, such as "'reboot' restarts the machine"
     */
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
