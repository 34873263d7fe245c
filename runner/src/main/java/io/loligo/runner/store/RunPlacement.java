package io.loligo.runner.store;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Where a run's machines come from. If a job brings its own targets, the first three fields are empty.
 *
 * @param cloud the cloud's name, as for {@code --cloud}; empty if environment variables describe the cloud
 * @param scope equal for all runs whose machines one teardown deletes
 * @param teardown the command that deletes the machines
 * @param keyFile the private key for the machines; empty if the user's SSH set-up finds it
 * @param flags the flags that create such machines again, from any working directory
 */
public record RunPlacement(
        String cloud,
        String scope,
        String teardown,
        Optional<Path> keyFile,
        Optional<String> jumpHost,
        List<String> flags) {
    public static final RunPlacement NONE = new RunPlacement("", "", "", Optional.empty(), Optional.empty(), List.of());

    /** The placement of a queued run, whose jobs each say which machines they need. */
    public static final RunPlacement QUEUE =
            new RunPlacement("", "", "", Optional.empty(), Optional.empty(), List.of("queue"));

    public boolean isQueue() {
        return equals(QUEUE);
    }

    /** Whether enough is recorded to get the same kind of machines again. */
    public boolean canRunAgain() {
        return !flags.isEmpty() || !scope.isEmpty();
    }
}
