package io.loligo.runner.run;

import io.loligo.runner.job.Keep;
import io.loligo.runner.store.Origins;
import java.nio.file.Path;
import java.time.Duration;

/**
 * What the user chose for a run.
 *
 * @param name wanted; the run gets a suffix if it is taken
 * @param archive the parent of the run's directory
 */
public record RunSettings(
        String name,
        String suite,
        String owner,
        Path archive,
        int simultaneousJobs,
        Keep keep,
        Duration maxJobTime,
        Origins origins) {}
