package io.loligo.runner.archive;

import io.loligo.facets.Limits;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A run's {@code run.yaml}, which says what jobs it has. Without it, a run that lost a job's directory would seem to
 * pass.
 */
public record RunManifest(Path runDirectory) {
    public static final String FILE = "run.yaml";

    private static final String JOBS = "jobs";
    private static final String PRUNED = "pruned_passes";

    /** The ids of the jobs that should have a directory. Empty for a run of teuthology or of version 0.1.0. */
    public List<Integer> expectedJobs() {
        Mapping keys = read();
        Set<String> pruned = Set.copyOf(keys.texts(PRUNED));
        return IntStream.rangeClosed(1, Math.min(keys.count(JOBS).orElse(0), Limits.JOBS_PER_RUN))
                .filter(id -> !pruned.contains(Integer.toString(id)))
                .boxed()
                .toList();
    }

    void setJobCount(int jobs) {
        synchronized (RunManifest.class) {
            Mapping keys = read();
            if (keys.count(JOBS).orElse(0) < jobs) {
                write(keys.with(JOBS, jobs));
            }
        }
    }

    /** Notes that these jobs passed, and that their directories are deleted on purpose. */
    public void addPrunedPasses(List<Integer> ids) {
        Mapping keys = read();
        if (keys.has(JOBS) && !ids.isEmpty()) {
            write(keys.with(
                    PRUNED,
                    Stream.concat(keys.list(PRUNED).stream(), ids.stream()).toList()));
        }
    }

    private Mapping read() {
        Path file = runDirectory.resolve(FILE);
        return Files.exists(file) ? YamlReader.readMapping(file) : Mapping.EMPTY;
    }

    private void write(Mapping keys) {
        AtomicFile.write(runDirectory.resolve(FILE), YamlWriter.write(keys));
    }
}
