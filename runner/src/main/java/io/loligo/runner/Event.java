package io.loligo.runner;

import io.loligo.facets.job.Role;
import io.loligo.provisioner.Machine;
import io.loligo.runner.findings.Evidence;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Something that happened to a job. The store keeps these, and the terminal and the page show them. */
public sealed interface Event {
    interface Listener {
        void on(int job, Event event);
    }

    /** The job has moved on to a status that is not final. */
    record Entered(Status status, String detail) implements Event {}

    /** Something that the user should know, which changes no verdict. */
    record Noted(String text) implements Event {}

    /** A long task has reported its progress. */
    record Progressed(String text) implements Event {}

    /** The job's machines exist, and cost money from now on. */
    record Booted(List<Machine> machines, List<List<Role>> roles, Set<String> reusedIds) implements Event {
        public Booted(List<Machine> machines, List<List<Role>> roles) {
            this(machines, roles, Set.of());
        }
    }

    /** A machine answers SSH, with this host key. */
    record Reached(String machineId, String hostKey) implements Event {}

    /**
     * A task began.
     *
     * @param number the task's number, which is unique in the job
     * @param parent the number of the enclosing task, or 0 if there is none
     * @param title the name that the job gives this use of the task, or empty
     * @param logOffset where the task's lines start in the log
     */
    record TaskStarted(int number, int parent, String name, String title, long logOffset) implements Event {
        public TaskStarted(int number, int parent, String name) {
            this(number, parent, name, "", 0);
        }
    }

    record TaskEnded(int number, boolean succeeded) implements Event {}

    /** The job has failed, and is about to be unwound. This will be its verdict, whatever happens from now on. */
    record FailureSeen(Verdict failure, Instant at) implements Event {}

    record Judged(Verdict verdict, Duration duration, Evidence evidence) implements Event {
        public Judged(Verdict verdict, Duration duration) {
            this(verdict, duration, Evidence.NONE);
        }
    }

    /** The job's last attempt was dead for the given reason, and the job is retried. */
    record Retried(int attempt, String reason) implements Event {}

    /** The machines have been destroyed. They may have belonged to an earlier job. */
    record Destroyed(List<String> machineIds) implements Event {}

    /** The machines wait to be reused, and expire at {@code until}. They may have belonged to an earlier job. */
    record Idle(List<String> machineIds, Instant until) implements Event {}

    /**
     * The job has failed, and waits until the given time before it unwinds. An empty time means that the pause has
     * ended.
     */
    record Paused(Optional<Instant> until) implements Event {}

    /** The job's machines have been kept, destroyed or released for reuse, and its log is complete. */
    record Closed() implements Event {}
}
