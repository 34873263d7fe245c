package io.loligo.runner.run;

import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.job.JobRunner;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Starts a run's jobs as room comes free, each on a thread of its own. */
final class Dispatcher implements Provisioner.Line {
    private final Backlog backlog;
    private final Provisioner provisioner;
    private final JobRunner runner;
    private final boolean failFast;
    private final Desk desk;
    private final Map<Integer, Seat> underWay = new ConcurrentHashMap<>();
    private final Map<Integer, List<String>> notes = new ConcurrentHashMap<>();
    private final Map<Integer, Boolean> passed = new ConcurrentHashMap<>();

    /** What the run does for its dispatcher. */
    interface Desk {
        JobRunner.Assignment assign(Attempt attempt, List<String> notes);

        void tell(int job, Event event);

        void trouble(String text);
    }

    Dispatcher(Backlog backlog, Provisioner provisioner, JobRunner runner, boolean failFast, Desk desk) {
        this.backlog = backlog;
        this.provisioner = provisioner;
        this.runner = runner;
        this.failFast = failFast;
        this.desk = desk;
    }

    /** Returns when every job has a verdict. An interrupt unwinds those that are running, starts no more, and stays pending. */
    void run() {
        try {
            while (backlog.awaitCandidates()) {
                admitOne();
            }
        } catch (InterruptedException e) {
            stopAll("interrupted");
            Thread.currentThread().interrupt();
        } catch (RuntimeException | Error e) {
            stopAll("stopped by a fault in Loligo");
            throw e;
        } finally {
            List.copyOf(underWay.values()).forEach(seat -> Uninterruptibles.joinUninterruptibly(seat.thread));
        }
        backlog.brokenCloud()
                .ifPresent(fault -> desk.trouble("The run was stopped, since " + Backlog.MOST_FAILED_BOOTS
                        + " boots in a row failed. The last: " + fault));
        String why = backlog.stopReason().orElse("stopped, since the cloud fails every boot,") + " before it started";
        backlog.unstarted().forEach(attempt -> abandon(attempt, why));
    }

    boolean allPassed() {
        return !passed.containsValue(false);
    }

    /** The jobs that are under way may finish even if no more can start. */
    private void admitOne() throws InterruptedException {
        try {
            provisioner
                    .admit(this)
                    .ifPresent(room -> backlog.start(room.request())
                            .ifPresentOrElse(attempt -> start(attempt, room), room::giveUp));
        } catch (UnavailableException | InputException e) {
            desk.trouble(Words.cause(e));
            backlog.stop("stopped, since the cloud could not be used,");
        }
    }

    private synchronized void start(Attempt attempt, Provisioner.Room room) {
        Seat seat = new Seat(attempt, room);
        underWay.put(attempt.job().id(), seat);
        seat.thread.start();
        backlog.stopReason().ifPresent(seat::stop);
    }

    synchronized void stopAll(String why) {
        backlog.stop(why);
        underWay.values().forEach(seat -> seat.stop(why));
    }

    synchronized void stop(int job, String why) {
        backlog.withdraw(job)
                .filter(attempt -> attempt.earlier().isEmpty())
                .ifPresent(attempt -> abandon(attempt, why));
        Optional.ofNullable(underWay.get(job)).ifPresent(seat -> seat.stop(why));
    }

    private void abandon(Attempt attempt, String why) {
        passed.put(attempt.job().id(), false);
        try {
            JobRunner.abandon(
                    desk.assign(attempt, List.of()),
                    why,
                    event -> desk.tell(attempt.job().id(), event));
        } catch (UnavailableException e) {
            desk.trouble(Words.cause(e));
        }
    }

    @Override
    public List<MachineRequest> candidates() {
        return backlog.candidates().stream().map(Backlog.Waiting::request).toList();
    }

    @Override
    public boolean isUrgent() {
        return backlog.hasFreeSeat();
    }

    /** The job has no log yet, so its notes are kept for that. */
    @Override
    public Provisioner.Progress progress(MachineRequest candidate) {
        return new EventProgress(event -> {
            if (event instanceof Event.Noted note) {
                notes.computeIfAbsent(candidate.job(), any -> new CopyOnWriteArrayList<>())
                        .add(note.text());
            }
            // A job that waits to be tried again still shows its verdict.
            if (!(event instanceof Event.Entered) || !passed.containsKey(candidate.job())) {
                desk.tell(candidate.job(), event);
            }
        });
    }

    /** One attempt that is under way. */
    private final class Seat implements JobRunner.Supervisor {
        private final Attempt attempt;
        private final Provisioner.Room room;
        private final Thread thread = new Thread(this::run);
        private volatile @Nullable String stopReason;
        private volatile boolean judged;
        private Optional<Attempt> again = Optional.empty();

        Seat(Attempt attempt, Provisioner.Room room) {
            this.attempt = attempt;
            this.room = room;
        }

        private void run() {
            int id = attempt.job().id();
            try {
                passed.put(id, false);
                if (!attempt.earlier().isEmpty()) {
                    desk.tell(
                            id,
                            new Event.Retried(
                                    attempt.number(),
                                    attempt.earlier().get(attempt.earlier().size() - 1)));
                }
                runner.run(
                        desk.assign(attempt, requireNonNullElse(notes.remove(id), List.of())),
                        room,
                        this,
                        event -> desk.tell(id, event));
            } catch (RuntimeException e) {
                desk.trouble(Words.cause(e));
                backlog.stop("stopped, since the run could not go on,");
            } finally {
                room.giveUp();
                underWay.remove(id);
                backlog.ended(attempt, again);
            }
        }

        /** One that has its verdict is left to keep or destroy its machines. */
        void stop(String why) {
            if (!judged) {
                stopReason = requireNonNullElse(stopReason, why);
                thread.interrupt();
            }
        }

        @Override
        public String stopReason() {
            return requireNonNullElse(stopReason, "interrupted");
        }

        @Override
        public void awaitTurn(Runnable ifWaiting) throws InterruptedException {
            backlog.booted();
            if (!backlog.mayRun(attempt)) {
                ifWaiting.run();
                backlog.awaitTurn(attempt);
            }
        }

        @Override
        public boolean wantsAnotherTry(Verdict verdict, boolean hadMachines) {
            judged = true;
            passed.put(attempt.job().id(), verdict instanceof Verdict.Passed);
            synchronized (backlog) {
                again = Optional.of(attempt.after(verdict))
                        .filter(any -> backlog.judged(attempt, verdict, hadMachines));
                if (failFast && again.isEmpty() && !(verdict instanceof Verdict.Passed) && stopReason == null) {
                    // In one step with freeing its seat, so that no job slips in between.
                    String why = "stopped, since job " + attempt.job().id() + " did not pass,";
                    backlog.stop(why);
                    underWay.values().forEach(seat -> seat.stop(why.replaceAll(",$", "")));
                }
            }
            return again.isPresent();
        }
    }
}
