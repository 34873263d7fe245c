package io.loligo.runner.machines;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.provisioner.MachineRequest;
import io.loligo.runner.store.Demand;
import java.nio.file.Path;
import java.util.List;

/**
 * What a source of machines has to know of a job.
 *
 * @param owner whose name the lab's locks carry
 * @param directory where the job's results will be
 */
public record JobNeeds(MachineRequest request, Mapping config, String owner, Path directory) {
    public Demand demand() {
        return Demand.of(request.nodes().size(), config);
    }

    /** A key {@code reuse} that holds tasks is the user's own. */
    public boolean allowsReuse() {
        return !(config.get(Reuse.KEY).orElse(null) instanceof Scalar)
                || config.flag(Reuse.KEY).orElse(true);
    }

    /** Equal for jobs that the same machines would serve. */
    public Object kind() {
        return List.of(request.kind(), demand());
    }
}
