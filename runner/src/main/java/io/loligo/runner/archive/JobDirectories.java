package io.loligo.runner.archive;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.AttemptId;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/** The operations on job directories that the scheduler and crash recovery need. */
public interface JobDirectories extends SavedVerdict.Finder {
    /** Writes a directory with the verdict of a job that never ran. Any earlier results are moved aside. */
    void writeUnstarted(AttemptId attempt, Path directory, Mapping config, Verdict verdict);

    /**
     * Writes the store's verdict to the directory, for a job whose own process could not. Does nothing if another run
     * has taken over the directory.
     */
    void complete(AttemptId attempt, Path directory, Supplier<Mapping> config, Verdict verdict, Duration duration);

    /** Records how many jobs a run has, so that a reader of the archive can tell when one is missing. */
    void writeJobCount(Path runDirectory, int jobs);
}
