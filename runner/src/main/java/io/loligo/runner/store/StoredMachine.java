package io.loligo.runner.store;

import io.loligo.provisioner.SshAddress;
import io.loligo.runner.task.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A machine as the store has it. The cloud, not this, is the truth about whether it still exists.
 *
 * @param hostKey empty until it has answered SSH
 * @param idleUntil when it expires, if it waits for another job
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

    /** What follows the program's name in the command that opens a shell on it. */
    public String sshArguments() {
        return Command.quote(List.of("ssh", run, Integer.toString(job), roles.isEmpty() ? name : roles.get(0)));
    }

    public Duration age() {
        return Duration.between(createdAt, Instant.now());
    }
}
