package io.loligo.runner.schedule;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.AttemptId;
import java.nio.file.Path;
import java.util.List;

/**
 * One try at a job that this process has claimed.
 *
 * @param earlier why each try before it was dead
 * @param retriesLeft how often the job may still be tried again after the infrastructure has broken it
 * @param last whether it is the last job of its run
 */
public record Attempt(
        Candidate job, AttemptId id, String description, List<String> earlier, int retriesLeft, boolean last) {
    /** The job's config as the archive has it. */
    public Mapping placed(Mapping config) {
        return placed(config, id, description, job.needs().owner(), job.needs().directory());
    }

    static Mapping placed(Mapping config, AttemptId id, String description, String owner, Path directory) {
        return config.with("name", id.run())
                .with("job_id", Integer.toString(id.job()))
                .with("description", description)
                .with("owner", owner)
                .with("archive_path", directory);
    }

    @Override
    public String toString() {
        return "Job " + id.job() + " of " + id.run();
    }
}
