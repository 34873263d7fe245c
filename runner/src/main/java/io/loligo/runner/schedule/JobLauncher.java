package io.loligo.runner.schedule;

/** Runs the attempts that the scheduler starts. */
public interface JobLauncher {
    /** Starts the attempt and returns at once. Whatever the outcome, the attempt must call {@link RunningJob#end}. */
    void launch(RunningJob job);
}
