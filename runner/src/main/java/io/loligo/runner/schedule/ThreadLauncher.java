package io.loligo.runner.schedule;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.job.JobRunner;
import io.loligo.runner.job.Verdicts;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.plan.PlannedJob;

/** Plans and runs each attempt on its own thread. An exception there affects only that job's verdict. */
public record ThreadLauncher(JobDirectories directories) implements JobLauncher {
    @Override
    public void launch(RunningJob job) {
        Background.start("job-" + job.attempt().id().job(), () -> {
                    try {
                        run(job);
                    } finally {
                        Thread.interrupted();
                        job.end();
                    }
                })
                .whenEnded(failure -> failure.ifPresent(
                        thrown -> job.reportTrouble(job.attempt() + " did not end cleanly: " + thrown)));
    }

    private void run(RunningJob job) {
        Attempt attempt = job.attempt();
        boolean planned = false;
        try {
            job.onStop(Thread.currentThread()::interrupt);
            PlannedJob plan = attempt.job().planning().get();
            // Planning can take long, and the job's directory may be another worker's by now.
            if (job.hasLostItsLease() || Thread.interrupted()) {
                throw new InterruptedException();
            }
            planned = true;
            JobRunner.run(
                    new JobRunner.Assignment(
                            plan,
                            attempt.id(),
                            attempt.placed(plan.job().config()),
                            attempt.job().needs().directory(),
                            attempt.earlier(),
                            job.notes()),
                    job.reservation(),
                    job.access(),
                    job);
        } catch (Throwable problem) {
            if (job.hasVerdict()) {
                throw new IllegalStateException(problem.toString(), problem);
            }
            endUnstarted(job, Verdicts.of(problem, job::stopReason), planned);
        }
    }

    /** Ends a job that never started. If it was already planned, the only possible cause is an unwritable archive. */
    private void endUnstarted(RunningJob job, Verdict verdict, boolean planned) {
        Attempt attempt = job.attempt();
        JobNeeds needs = attempt.job().needs();
        try {
            if (planned) {
                job.reportTrouble(verdict.reason());
            } else if (!job.hasLostItsLease()) {
                directories.writeUnstarted(attempt.id(), needs.directory(), attempt.placed(needs.config()), verdict);
            }
        } catch (UnavailableException e) {
            job.reportTrouble(Words.cause(e));
        } finally {
            job.concludeUnstarted(verdict, planned);
        }
    }
}
