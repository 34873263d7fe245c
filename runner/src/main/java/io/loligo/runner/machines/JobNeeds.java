package io.loligo.runner.machines;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.provisioner.MachineRequest;
import io.loligo.runner.store.Demand;
import java.nio.file.Path;
import java.util.List;

/**
 * What a machine source needs to know about a job.
 *
 * @param owner the owner to record on the lab's locks
 * @param directory the directory for the job's results
 */
public record JobNeeds(MachineRequest request, Mapping config, String owner, Path directory) {
    public Demand demand() {
        return Demand.of(request.nodes().size(), config);
    }

    /**
     * Whether the job may use reused machines. A {@code reuse} key that is not a scalar, such as a task list, is the
     * user's own data and is ignored.
     */
    public boolean allowsReuse() {
        return !(config.get(Reuse.KEY).orElse(null) instanceof Scalar)
                || config.flag(Reuse.KEY).orElse(true);
    }

    /** Returns a key that is equal for jobs which need the same machines. */
    public Object kind() {
        return List.of(request.kind(), demand());
    }
}
