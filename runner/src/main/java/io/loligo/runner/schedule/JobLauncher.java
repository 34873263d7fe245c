package io.loligo.runner.schedule;

/** Runs the attempts that the scheduler starts. */
public interface JobLauncher {
    /** Returns at once. However the attempt goes, it must end with {@link RunningJob#end}. */
    void launch(RunningJob job);
}
