package io.loligo.runner.archive;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.AttemptId;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/** The jobs' directories, as the scheduler and the recovery from crashes need them. */
public interface JobDirectories extends SavedVerdict.Finder {
    /** Gives a job that never ran a directory with its verdict. Results that are there already are set aside. */
    void writeUnstarted(AttemptId attempt, Path directory, Mapping config, Verdict verdict);

    /**
     * Makes the directory show the store's verdict, where the job's process could not. A directory that another run has
     * taken over stays as it is.
     */
    void complete(AttemptId attempt, Path directory, Supplier<Mapping> config, Verdict verdict, Duration duration);

    /** Records how many jobs a run has, so that a reader of the archive can tell when one is missing. */
    void writeJobCount(Path runDirectory, int jobs);
}
