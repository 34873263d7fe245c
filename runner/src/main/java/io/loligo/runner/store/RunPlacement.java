package io.loligo.runner.store;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Where a run's machines come from. For a job's own targets, the first three are empty.
 *
 * @param cloud its name, as for {@code --cloud}; empty if variables describe it
 * @param scope equal for all runs whose machines one teardown deletes
 * @param teardown the command that does so
 * @param keyFile the private key that opens the machines, unless the user's SSH set-up finds it
 * @param flags that make such machines again, from any directory
 */
public record RunPlacement(
        String cloud,
        String scope,
        String teardown,
        Optional<Path> keyFile,
        Optional<String> jumpHost,
        List<String> flags) {
    public static final RunPlacement NONE = new RunPlacement("", "", "", Optional.empty(), Optional.empty(), List.of());

    /** A run of the queue. Its jobs say themselves what they need. */
    public static final RunPlacement QUEUE =
            new RunPlacement("", "", "", Optional.empty(), Optional.empty(), List.of("queue"));

    public boolean isQueue() {
        return equals(QUEUE);
    }

    /** Whether it is known where to get such machines again. */
    public boolean canRunAgain() {
        return !flags.isEmpty() || !scope.isEmpty();
    }
}
