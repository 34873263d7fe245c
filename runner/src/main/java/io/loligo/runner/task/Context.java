package io.loligo.runner.task;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.waiting.Concurrently;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** The running job, as a task sees it. */
public interface Context {
    /** In the order of {@code roles}. */
    List<Node> nodes();

    default List<Node> nodes(Predicate<Node> which) {
        return nodes().stream().filter(which).toList();
    }

    default Node node(Role role) {
        return nodes().stream()
                .filter(node -> node.roles().contains(role))
                .findFirst()
                .orElseThrow();
    }

    /** The job's whole config, with its {@code name}, {@code job_id}, {@code owner} and {@code targets}. */
    Mapping job();

    /** The job's {@code env} and {@code secrets}, for a program on this machine. Commands on nodes have them already. */
    default Map<String, String> environment() {
        return Map.of();
    }

    /** Lets the job's commands leave files in {@code $TESTDIR}. They are removed after the last task, unless {@link #leavesFiles}. */
    default void allowWorkingFiles() {}

    /** Whether the job has failed and its machines will be kept, so that a clean-up should leave its files for a person to look at. */
    default boolean leavesFiles() {
        return false;
    }

    /** Records a test case that the task ran. For a failed case, the task must also throw {@link TaskFailure}. */
    default void addCase(String name, Duration duration, Optional<String> failure) {}

    /** Writes a line to the job's log. */
    void log(String message);

    /** Writes a line to the job's log with a level, such as {@code WARNING}, and under a logger's whole name. */
    void log(String level, String logger, String message);

    /** Tells the user too, on the terminal and the page. */
    void note(String message);

    /** Says how far a long task has come, in place of what it said last. Each call also goes to the log. */
    void showProgress(String text);

    /** Whether nothing has gone wrong so far. */
    boolean isPassing();

    /** The reason of the job's first failure. Empty while it is passing. */
    Optional<String> failure();

    /** The one object of this type that all tasks of this try at the job share. */
    <T> T shared(Class<T> type, Supplier<T> first);

    /** A stream whose lines go to the job's log. */
    OutputStream logStream();

    /** The job's directory of results. */
    Path archive();

    /** A new, private directory on this machine, which is removed when the job ends. */
    Path newScratchDirectory();

    /** A file for {@code ssh -F}, in which each node goes by its name and by each of its roles. */
    Path sshConfig();

    /** Merges keys into {@code summary.yaml}. */
    void addToSummary(Map<String, ?> keys);

    /**
     * Runs {@code cleanup} when the stack unwinds, after those that are added later, whether or not the job has failed.
     * It is interrupted only by the task's {@code timeout}, or after three hours if there is none.
     */
    void onUnwind(Work cleanup);

    /** Starts work beside the later tasks. Unwinding interrupts it and waits for it. If it throws, the job stops. */
    void inBackground(Work work);

    /** Starts the steps in order on a stack of their own, and unwinds that before returning. */
    void run(List<Step> steps) throws InterruptedException;

    /**
     * As {@link #run}, for steps that are expected to fail, or that will be tried again. Their failure is returned, and is not
     * the job's. Broken infrastructure still ends the job.
     */
    Optional<TaskFailure> attempt(List<Step> steps) throws InterruptedException;

    /**
     * Asks until the condition holds, at first quickly and then ever more slowly.
     *
     * @param what completes "Waited 5m in vain for"
     * @throws TaskFailure if the time is up
     */
    default void await(String what, Duration limit, Plan.Check<Boolean> condition) throws InterruptedException {
        TimeLimit time = TimeLimit.after(limit);
        Concurrent.reportingWait(what, () -> "", () -> {
            while (!condition.get()) {
                if (!time.pause()) {
                    throw new TaskFailure("Waited " + time + " in vain for " + what);
                }
            }
        });
    }

    /** The nodes with their roles, addresses and volumes, as {@code $LOLIGO_CLUSTER} has them. */
    Mapping describeCluster();

    /** Does the action on each item at once. The first failure interrupts the others, and is thrown when they have ended. */
    default <T> void atOnce(Collection<T> items, Action<T> action) throws InterruptedException {
        Concurrently.forEach(items, action::apply);
    }

    interface Work {
        void run() throws InterruptedException;
    }

    interface Action<T> {
        void apply(T item) throws InterruptedException;
    }
}
