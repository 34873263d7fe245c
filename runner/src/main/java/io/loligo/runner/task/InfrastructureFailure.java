package io.loligo.runner.task;

import io.loligo.provisioner.UnavailableException;
import org.jspecify.annotations.Nullable;

/**
 * Something other than the code under test has broken, such as a connection to a node or a package mirror. The job's
 * verdict is then dead, not fail, and the job may be retried on fresh machines.
 */
public class InfrastructureFailure extends UnavailableException {
    public InfrastructureFailure(String reason) {
        super(reason);
    }

    public InfrastructureFailure(String reason, @Nullable Throwable cause) {
        super(reason, cause);
    }
}
