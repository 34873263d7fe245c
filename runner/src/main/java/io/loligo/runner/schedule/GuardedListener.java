package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import org.slf4j.LoggerFactory;

/** Catches a listener's exceptions, so that a bug in a display cannot break a job or the scheduler. */
record GuardedListener(SchedulerListener real) implements SchedulerListener {
    @Override
    public void on(Candidate.Key job, Event event) {
        guard(() -> real.on(job, event));
    }

    @Override
    public void started(Attempt attempt) {
        guard(() -> real.started(attempt));
    }

    @Override
    public void concluded(Attempt attempt, Verdict verdict, boolean again) {
        guard(() -> real.concluded(attempt, verdict, again));
    }

    @Override
    public void note(String text) {
        guard(() -> real.note(text));
    }

    @Override
    public void trouble(String text) {
        guard(() -> real.trouble(text));
    }

    private static void guard(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(GuardedListener.class).warn("Progress could not be shown: {}", e.toString());
        }
    }
}
