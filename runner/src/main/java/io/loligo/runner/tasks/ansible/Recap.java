package io.loligo.runner.tasks.ansible;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads Ansible's output to find the first failure, and to detect a playbook that matched no host. Ansible exits with
 * status 0 in that case.
 */
final class Recap implements Consumer<String> {
    private static final int LONGEST = 500;

    private @Nullable String failure;
    private boolean skippedAPlay;
    private boolean countedAHost;

    @Override
    public synchronized void accept(String line) {
        if (failure == null && (line.startsWith("fatal: ") || line.startsWith("failed: "))) {
            failure = line.substring(0, Math.min(line.length(), LONGEST));
        } else if (line.equals("...ignoring")) {
            failure = null;
        }
        skippedAPlay |= line.contains("no hosts matched");
        countedAHost |= line.contains(": ok=");
    }

    synchronized Optional<String> firstFailure() {
        return Optional.ofNullable(failure);
    }

    synchronized boolean ranNowhere() {
        return skippedAPlay && !countedAHost;
    }
}
