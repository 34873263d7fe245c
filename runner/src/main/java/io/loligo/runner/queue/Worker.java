package io.loligo.runner.queue;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.ReportSettings;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.job.Keeping;
import io.loligo.runner.lab.Janitor;
import io.loligo.runner.node.Access;
import io.loligo.runner.report.Mail;
import io.loligo.runner.report.ResultsText;
import io.loligo.runner.report.RunFiles;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Holders;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Takes jobs from the queue and runs them.
 *
 * @param tubes none for all
 * @param cloud logs in, when the first job for a cloud comes
 */
public record Worker(
        Post post, List<String> tubes, int seats, boolean exitsWhenEmpty, Concurrently.Call<CloudSource> cloud) {
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration HOUSEKEEPING = Duration.ofSeconds(5);

    public record CloudSource(Provisioner provisioner, Access access, Keeping keeping) {}

    /** Returns whether all of its jobs passed. An interrupt unwinds its jobs and hands them back. */
    public boolean run() throws InterruptedException {
        Semaphore bell = new Semaphore(0);
        Optional<Background> listener = post.store().listen(bell::release);
        Duration rest = listener.isEmpty()
                ? POLL
                : Collections.min(
                        List.of(HOUSEKEEPING, post.lab().site().lab().lease().dividedBy(2)));
        try {
            for (boolean passed = true; ; ) {
                try (Shift shift = new Shift(post, tubes, seats, bell::release);
                        CloudIntake intake = new CloudIntake(shift, tubes, cloud)) {
                    post.log()
                            .accept("Waiting for jobs in " + (tubes.isEmpty() ? "every tube" : String.join(", ", tubes))
                                    + ", " + seats + " at a time.");
                    boolean done = work(shift, intake, bell, rest);
                    passed &= shift.allPassed();
                    if (done) {
                        return passed;
                    }
                    post.log()
                            .accept(
                                    "This worker was silent for longer than its lease. It drops its jobs, and starts afresh.");
                }
            }
        } finally {
            listener.ifPresent(Background::stop);
        }
    }

    /** Returns false if the lease was lost. */
    private boolean work(Shift shift, CloudIntake intake, Semaphore bell, Duration rest) throws InterruptedException {
        Janitor janitor = new Janitor(post.lab(), shift.tenure, post.log());
        Set<String> examined = new HashSet<>();
        try {
            while (!shift.tenure.isLost()) {
                bell.drainPermits();
                shift.requireSound();
                // Asked first, so that the run which this finds ended still gets its reports.
                boolean empty = exitsWhenEmpty
                        && shift.isIdle()
                        && !post.store().queue().hasWork(tubes);
                takeJobs(shift);
                tellOfUnmetDemands(examined);
                intake.wake();
                shift.obeyKills();
                janitor.takeOver().forEach(host -> shift.aside(() -> janitor.clean(host)));
                post.store().queue().expire();
                post.store()
                        .queue()
                        .takeEnded(post.archive())
                        .forEach((run, recipients) -> shift.aside(() -> report(run, recipients)));
                if (empty && shift.isIdle()) {
                    return true;
                }
                bell.tryAcquire(rest.toMillis(), TimeUnit.MILLISECONDS);
            }
            return false;
        } catch (Holders.Lost e) {
            return false;
        }
    }

    /** A job that lacks machines stays in the queue, and so takes no seat from those behind it. */
    private void takeJobs(Shift shift) {
        Claims claims = post.store().claims();
        for (boolean started = true; started && shift.hasFreeSeat(); ) {
            started = claims.heads(tubes).stream()
                    .filter(head -> !head.demand().isForCloud())
                    .anyMatch(head -> shift.start(
                            () -> claims.claim(
                                    shift.tenure.id(),
                                    head,
                                    post.lab().site().lab().reserve(),
                                    post.archive()),
                            Seat::inTheLab));
        }
    }

    /** Once for each kind of job, or a worker would seem to hang. */
    private void tellOfUnmetDemands(Set<String> examined) {
        for (Claims.Head head : post.store().claims().heads(tubes)) {
            if (examined.add(head.kind())
                    && head.demand().exceeds(post.store().hosts().all())) {
                post.log()
                        .accept("Job " + head.job() + " of " + head.run() + " waits for " + head.demand()
                                + ", more than the inventory has.");
            }
        }
    }

    private void report(String run, Optional<String> asked) {
        Results results = Results.of(post.store(), post.store().runs().find(run));
        ReportSettings settings = post.lab().site().reports();
        post.log().accept(ResultsText.subject(results.run()));
        for (Runnable step : List.<Runnable>of(
                () -> RunFiles.write(results),
                () -> asked.or(() -> settings.recipient()
                                .filter(any -> settings.smtp().isPresent()))
                        .ifPresent(recipients -> new Mail(settings, post.store()).sendResults(results, recipients)))) {
            try {
                step.run();
            } catch (UnavailableException | InputException e) {
                post.log().accept(Words.cause(e));
            }
        }
    }
}
