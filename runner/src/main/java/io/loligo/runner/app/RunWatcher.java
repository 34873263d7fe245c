package io.loligo.runner.app;

import io.loligo.runner.Event;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.results.Results;
import java.util.List;

/** Shows a run while it goes on. */
public interface RunWatcher extends Event.Listener {
    /** Shows nothing. */
    RunWatcher NONE = new RunWatcher() {
        @Override
        public void started(RunArchive archive, List<PlannedJob> jobs) {}

        @Override
        public void on(int job, Event event) {}

        @Override
        public void stopped() {}

        @Override
        public void summarise(Results results, boolean resumable) {}
    };

    /** Called when the run has been recorded, and its first job is about to start. */
    void started(RunArchive archive, List<PlannedJob> jobs);

    /** Called after the last event. */
    void stopped();

    /** Shows the results. {@code resumable} says whether some jobs were cut short, or never started. */
    void summarise(Results results, boolean resumable);
}
