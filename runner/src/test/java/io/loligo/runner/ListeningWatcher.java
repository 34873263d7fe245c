package io.loligo.runner;

import io.loligo.runner.app.RunWatcher;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.results.Results;
import java.util.List;

/** Passes a run's events on, and shows nothing. */
public record ListeningWatcher(Event.Listener listener) implements RunWatcher {
    @Override
    public void started(RunArchive archive, List<PlannedJob> jobs) {}

    @Override
    public void on(int job, Event event) {
        listener.on(job, event);
    }

    @Override
    public void stopped() {}

    @Override
    public void summarise(Results results, boolean resumable) {}
}
