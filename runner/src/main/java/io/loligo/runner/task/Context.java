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
    /** Returns the job's nodes, in the order of its {@code roles} list. */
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

    /**
     * Returns the job's {@code env} and {@code secrets}, to pass to a program on the machine that runs Loligo. Commands
     * on nodes get them automatically.
     */
    default Map<String, String> environment() {
        return Map.of();
    }

    /**
     * Lets the job's commands leave files in {@code $TESTDIR}. The files are removed after the last task, unless
     * {@link #leavesFiles} is true.
     */
    default void allowWorkingFiles() {}

    /**
     * Returns true if the job has failed and its machines will be kept. A clean-up should then leave its files in place
     * for debugging.
     */
    default boolean leavesFiles() {
        return false;
    }

    /** Records a test case that the task ran. For a failed case, the task must also throw {@link TaskFailure}. */
    default void addCase(String name, Duration duration, Optional<String> failure) {}

    /**
     * Reads the job's {@code reports} on these nodes now. A task that repeats a test calls this after each repetition,
     * since the next one may overwrite the reports. Only reports that have changed since the last call are read.
     *
     * @throws TaskFailure if a test case has failed, or a report is cut short or not valid
     */
    default void checkReports(List<Node> nodes) throws InterruptedException {}

    /** Writes a line to the job's log. */
    void log(String message);

    /** Writes a line to the job's log with a level, such as {@code WARNING}, and a logger's full name. */
    void log(String level, String logger, String message);

    /** Writes a line to the job's log, and also shows it on the terminal and in the web interface. */
    void note(String message);

    /** Shows the progress of a long task, replacing the previous text. Each call is also logged. */
    void showProgress(String text);

    /** Returns true if the job has had no failure so far. */
    boolean isPassing();

    /** Returns true if the job's verdict is {@code fail}. A job that is dead neither passes nor has failed. */
    default boolean hasFailed() {
        return false;
    }

    /** Returns the reason for the job's first failure, or empty while the job is passing. */
    Optional<String> failure();

    /**
     * Returns the instance of this type that all tasks share during this attempt at the job. The first call creates it
     * with the supplier.
     */
    <T> T shared(Class<T> type, Supplier<T> first);

    /** A stream whose lines go to the job's log. */
    OutputStream logStream();

    /** Returns the job's directory in the archive, where its log and results go. */
    Path archive();

    /** Creates a private directory on the machine that runs Loligo. The directory is removed when the job ends. */
    Path newScratchDirectory();

    /** Returns a config file for {@code ssh -F}, in which each node's name and each of its roles is a host alias. */
    Path sshConfig();

    /** Merges keys into {@code summary.yaml}. */
    void addToSummary(Map<String, ?> keys);

    /**
     * Registers a clean-up to run at unwinding, whether or not the job has failed. Clean-ups run in reverse order of
     * registration. Only the task's {@code timeout} interrupts one, or a limit of three hours if the task has none.
     */
    void onUnwind(Work cleanup);

    /**
     * Starts work that runs in parallel with the later tasks. Unwinding interrupts the work and waits for it. If the
     * work throws, the job stops.
     */
    void inBackground(Work work);

    /** Runs the steps in order, and then runs their clean-ups before returning. */
    void run(List<Step> steps) throws InterruptedException;

    /**
     * Like {@link #run}, but returns the steps' failure instead of failing the job, so that a task can expect the
     * failure or retry. An infrastructure failure still ends the job.
     */
    Optional<TaskFailure> attempt(List<Step> steps) throws InterruptedException;

    /**
     * Polls until the condition is true, at growing intervals.
     *
     * @param what completes the message "Waited 5m in vain for"
     * @throws TaskFailure if the limit expires first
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

    /** Returns the nodes with their roles, addresses and volumes, in the format of {@code $LOLIGO_CLUSTER}. */
    Mapping describeCluster();

    /**
     * Runs the action on all items in parallel. The first failure interrupts the other threads, and is thrown when they
     * have ended.
     */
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
