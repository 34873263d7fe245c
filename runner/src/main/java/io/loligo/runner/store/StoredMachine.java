package io.loligo.runner.store;

import io.loligo.provisioner.SshAddress;
import io.loligo.runner.task.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A machine as the store has it. Only the cloud knows for certain whether the machine still exists.
 *
 * @param hostKey empty until the machine has answered SSH
 * @param idleUntil when the machine expires, if it is waiting to be reused
 */
public record StoredMachine(
        String id,
        String run,
        int job,
        String name,
        SshAddress ssh,
        Optional<String> hostKey,
        String flavor,
        List<String> roles,
        int volumes,
        int volumeSize,
        Instant createdAt,
        boolean up,
        Optional<Instant> idleUntil) {

    /** Returns the arguments of the {@code loligo} command that opens a shell on this machine. */
    public String sshArguments() {
        return Command.quote(List.of("ssh", run, Integer.toString(job), roles.isEmpty() ? name : roles.get(0)));
    }

    public Duration age() {
        return Duration.between(createdAt, Instant.now());
    }
}
