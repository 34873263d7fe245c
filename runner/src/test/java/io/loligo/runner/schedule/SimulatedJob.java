package io.loligo.runner.schedule;

import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.job.JobRunner;
import io.loligo.runner.job.Supervisor;
import io.loligo.runner.job.Verdicts;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/** One attempt, step by step, doing towards its supervisor and the archive what {@link JobRunner} does. */
final class SimulatedJob extends EventProgress {
    final SimulatedProcess process;
    final int id;

    private final World world;
    private final RunningJob running;
    private final Path directory;
    private final Timeline.Activity activity;
    private Timeline.Step next = this::begin;
    private MemoryArchive.Files files;
    private Lease lease = Lease.NOTHING;
    private Verdict verdict = new Verdict.Passed();
    private boolean reached;
    private boolean interrupted;
    private boolean lostMachines;
    private boolean working;

    SimulatedJob(World world, SimulatedProcess process, RunningJob running) {
        super(running::tell);
        this.world = world;
        this.process = process;
        this.running = running;
        this.id = running.attempt().id().job();
        this.directory = running.attempt().job().needs().directory();
        this.activity = process.addThread(() -> working || !process.isInStore(), () -> next.run());
        running.onStop(() -> {
            interrupted = true;
            activity.wake();
        });
    }

    /** Another process has deleted or cleaned its machines, which must not happen to a job whose process still has its lease. */
    void loseMachines() {
        world.check(!working || !process.holdsItsJobs(), "job " + id + " lost its machines while it ran");
        lostMachines = true;
    }

    boolean isWorkingOn(String machineId) {
        return working
                && lease.machines().stream().anyMatch(machine -> machine.id().equals(machineId));
    }

    private int then(Timeline.Step step, int seconds) {
        next = step;
        return seconds;
    }

    private int begin() {
        boolean planned = false;
        try {
            running.attempt().job().planning().get();
            if (running.hasLostItsLease() || interrupted) {
                throw new InterruptedException();
            }
            planned = true;
            files = process.archive.begin(running.attempt().id(), directory);
            return then(this::boot, 0);
        } catch (InterruptedException | RuntimeException e) {
            running.concludeUnstarted(Verdicts.of(e, running::stopReason), planned);
            return then(this::end, 0);
        }
    }

    private int boot() {
        try {
            if (interrupted) {
                throw new InterruptedException();
            } else if (world.spec(id).nodes() > 0) {
                booting("machines");
                lease = running.reservation().acquire(this);
            }
            reached = true;
            return then(this::awaitTurn, 3);
        } catch (InterruptedException | RuntimeException e) {
            record(Verdicts.of(e, running::stopReason));
            return then(this::conclude, 2);
        }
    }

    private int awaitTurn() throws InterruptedException {
        boolean hasTurn = running.hasTurn();
        if (interrupted) {
            record(new Verdict.Dead(running.stopReason(), Verdict.Cause.STOPPED));
            return then(this::conclude, 0);
        } else if (!hasTurn) {
            return 3;
        }
        running.tell(new Event.Entered(Status.RUNNING, ""));
        world.started(this);
        working = true;
        world.cloud.use(
                lease.machines().stream()
                        .filter(machine -> machine.kind() == Machine.Kind.CREATED)
                        .toList(),
                this);
        for (Machine machine : lease.machines()) {
            lease.markPrepared(machine, "key");
        }
        return then(this::finishWork, world.spec(id).seconds());
    }

    private int finishWork() {
        Scenario.Behaviour behaviour = world.spec(id).behaviour();
        if (interrupted) {
            record(new Verdict.Dead(running.stopReason(), Verdict.Cause.STOPPED));
        } else if (lostMachines) {
            record(new Verdict.Failed("ended by the machines' new owner", ""));
        } else if (behaviour == Scenario.Behaviour.FAILS_ONCE && world.finishedWork.add(id)) {
            record(new Verdict.Failed(World.REAL_FAILURE, ""));
        } else if (behaviour == Scenario.Behaviour.LOSES_ITS_LINK_ONCE && world.finishedWork.add(id)) {
            record(new Verdict.Dead("the link was lost", Verdict.Cause.INFRASTRUCTURE));
        } else {
            world.passed.add(id);
        }
        working = false;
        world.stopped(this);
        return then(this::conclude, world.timeline.random.nextInt(20));
    }

    private void record(Verdict problem) {
        if (!(verdict instanceof Verdict.Passed)) {
            return;
        }
        verdict = problem;
        Instant seenAt = world.timeline.clock.instant();
        if (problem.isConclusiveFailure() && running.hasLostItsLease()) {
            verdict = new Verdict.Dead(Supervisor.LEASE_LOST, Verdict.Cause.STOPPED);
        } else if (problem.isConclusiveFailure()) {
            running.tell(new Event.FailureSeen(problem, seenAt));
            boolean saved;
            try {
                saved = process.archive.saveFirstFailure(files, directory, problem, seenAt);
            } catch (UnavailableException e) {
                saved = false;
            }
            if (problem.reason().equals(World.REAL_FAILURE) && process.holdsItsJobs()) {
                world.sawFailure(this, saved);
            }
        }
    }

    private int conclude() throws InterruptedException {
        try {
            process.archive.saveSummary(files, directory, verdict);
        } catch (UnavailableException e) {
            record(Verdicts.of(e, running::stopReason));
        }
        running.tell(new Event.Judged(verdict, Duration.ZERO));
        boolean reuses = verdict instanceof Verdict.Passed && lease.markPassed();
        boolean keeps = running.conclude(verdict, reached);
        return then(() -> giveBack(reuses, keeps), 2);
    }

    private int giveBack(boolean reuses, boolean keeps) throws InterruptedException {
        try {
            if (reuses) {
                lease.handOver(this);
            } else if (keeps) {
                lease.keep();
            } else {
                lease.destroy();
            }
        } catch (UnavailableException e) {
            running.reportTrouble(e.getMessage());
        }
        running.tell(new Event.Closed());
        return then(this::end, 0);
    }

    private int end() {
        running.end();
        return Timeline.DONE;
    }
}
