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

    /** A long task has come this far. */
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
     * @param number unique in the job
     * @param parent 0 outside any other task
     * @param title what the job calls this use of the task, or empty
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

    /** The job was dead for this reason, and starts again. */
    record Retried(int attempt, String reason) implements Event {}

    /** These machines are gone. They may be an earlier job's. */
    record Destroyed(List<String> machineIds) implements Event {}

    /** These machines wait for another job, and expire at this time. They may be an earlier job's. */
    record Idle(List<String> machineIds, Instant until) implements Event {}

    /** The job has failed, and waits until this time before it unwinds. With no time, the pause has ended. */
    record Paused(Optional<Instant> until) implements Event {}

    /** The job's machines have been kept, destroyed or handed on, and its log is complete. */
    record Closed() implements Event {}
}
