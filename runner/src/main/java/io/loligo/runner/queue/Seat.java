package io.loligo.runner.queue;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.job.JobRunner;
import io.loligo.runner.job.Keeping;
import io.loligo.runner.lab.LabRoom;
import io.loligo.runner.lab.Locks;
import io.loligo.runner.node.Access;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Holders;
import io.loligo.runner.store.StoredJob;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One job that a worker has claimed, on a thread of its own. */
final class Seat implements JobRunner.Supervisor {
    private final Post post;
    private final Claims.Claim claim;
    private volatile @Nullable Thread thread;
    private volatile @Nullable String stopReason;
    private volatile boolean handsBack;
    private volatile boolean judged;
    private Status outcome = Status.DEAD;
    private Optional<String> again = Optional.empty();

    /** A job with its room, and how its machines are entered and kept. */
    record Setting(PlannedJob job, Provisioner.Room room, Access access, Keeping keeping) {}

    Seat(Post post, Claims.Claim claim) {
        this.post = post;
        this.claim = claim;
    }

    StoredJob job() {
        return claim.job();
    }

    /** On the lab's machines that were locked with the claim. */
    Setting inTheLab() throws InterruptedException {
        PlannedJob job = post.plan(claim.job());
        LabRoom room = new LabRoom(
                post.lab(),
                job.request(claim.job().run(), claim.job().attempt()),
                job.job().config(),
                claim.hosts());
        return new Setting(
                job,
                room,
                new Access(post.lab().ssh(), room::route, post.lab().bootTimeout()),
                LabRoom.keeping(job.job().config(), post.lab().site()));
    }

    /** Returns the job's status. */
    Status run(Concurrently.Work<Seat, Setting> preparation) {
        thread = Thread.currentThread();
        post.log().accept(name() + " starts: " + claim.job().description());
        try {
            execute(preparation);
            Thread.interrupted();
            post.store().claims().release(claim, again);
        } catch (Holders.Lost e) {
            post.log().accept(name() + " was taken from this worker, so its result is dropped.");
        }
        return again.isPresent() ? Status.QUEUED : outcome;
    }

    private void execute(Concurrently.Work<Seat, Setting> preparation) {
        Setting setting = null;
        try {
            setting = preparation.apply(this);
            if (stopReason != null) {
                throw new InterruptedException();
            }
            // Planning can take long, and the job's directory may be another worker's by now.
            post.store().claims().record(claim, new Event.Entered(Status.BOOTING, "reaching its machines"));
            PlannedJob job = setting.job;
            new JobRunner(setting.access, setting.keeping, post.log())
                    .run(
                            new JobRunner.Assignment(
                                    job,
                                    job.placedIn(claim.job().run(), claim.owner(), claim.directory()),
                                    claim.directory(),
                                    false,
                                    claim.job().earlier(),
                                    List.of()),
                            setting.room,
                            this,
                            this::tell);
        } catch (InterruptedException e) {
            refuse(new Verdict.Dead(stopReason(), Verdict.Cause.STOPPED));
        } catch (Holders.Lost e) {
            throw e;
        } catch (RuntimeException e) {
            refuse(new Verdict.Dead(
                    Words.cause(e),
                    e instanceof UnavailableException ? Verdict.Cause.INFRASTRUCTURE : Verdict.Cause.OTHER));
        } finally {
            if (setting == null) {
                new Locks(post.lab()).giveBack(claim.hosts());
            } else {
                setting.room.giveUp();
            }
        }
    }

    /** For a job that did not get as far as its own log. */
    private void refuse(Verdict verdict) {
        if (!judged) {
            post.store().claims().record(claim, new Event.Judged(verdict, Duration.ZERO));
            if (!wantsAnotherTry(verdict, false)) {
                JobArchive.completeFor(
                        post.store()
                                .jobs()
                                .get(claim.job().run(), claim.job().id())
                                .orElseThrow(),
                        claim.directory());
            }
            tell(new Event.Closed());
        }
    }

    private void tell(Event event) {
        try {
            post.store().claims().record(claim, event);
            // Followers are to hear only of the try that counts.
            if (again.isEmpty()) {
                post.followers().on(claim.job().run(), claim.job().id(), event);
            }
        } catch (Holders.Lost e) {
            stop("taken from its worker", false);
        }
    }

    /** With {@code handBack}, it returns to the queue. */
    void stop(String why, boolean handBack) {
        if (!judged && stopReason == null) {
            handsBack = handBack;
            stopReason = why;
            Optional.ofNullable(thread).ifPresent(Thread::interrupt);
        }
    }

    @Override
    public void awaitTurn(Runnable ifWaiting) {}

    @Override
    public String stopReason() {
        return requireNonNullElse(stopReason, "interrupted");
    }

    @Override
    public boolean mayRecord(Event.Judged verdict) {
        try {
            post.store().claims().record(claim, verdict);
            return true;
        } catch (Holders.Lost e) {
            return false;
        }
    }

    @Override
    public boolean wantsAnotherTry(Verdict verdict, boolean hadMachines) {
        judged = true;
        outcome = verdict.status();
        if (verdict instanceof Verdict.Dead dead
                && (dead.cause() == Verdict.Cause.STOPPED
                        ? handsBack
                        : dead.cause() == Verdict.Cause.INFRASTRUCTURE
                                && claim.job().earlier().size() < claim.retries())) {
            again = Optional.of(dead.reason());
        }
        post.log()
                .accept(name() + ": " + (outcome.word() + " " + verdict.reason()).strip()
                        + (again.isPresent() ? " (to be tried again)" : ""));
        return again.isPresent();
    }

    private String name() {
        return "Job " + claim.job().id() + " of " + claim.job().run();
    }
}
