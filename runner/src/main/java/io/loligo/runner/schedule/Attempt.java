package io.loligo.runner.schedule;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.AttemptId;
import java.nio.file.Path;
import java.util.List;

/**
 * One attempt at a job that this process has claimed.
 *
 * @param earlier the reason why each earlier attempt was dead
 * @param retriesLeft how many more times the job may be retried after an infrastructure failure
 * @param last whether this is the last job of its run
 */
public record Attempt(
        Candidate job, AttemptId id, String description, List<String> earlier, int retriesLeft, boolean last) {
    /** Returns the config as it is archived, with the run name, job id, description, owner and archive path added. */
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
