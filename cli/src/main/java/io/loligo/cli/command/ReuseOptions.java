package io.loligo.cli.command;

import io.loligo.runner.app.Retention;
import io.loligo.runner.machines.Keep;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags for reusing a cloud's machines. */
final class ReuseOptions {

    @Option(
            names = "--reuse",
            description =
                    "Clean the machines of a job that passed, and give them to the next job, also in a later run.")
    boolean reuses;

    @Option(names = "--no-reuse", description = "Give each job fresh machines, whatever the site file says.")
    boolean refuses;

    @Option(
            names = "--idle-time",
            paramLabel = "TIME",
            description = "How long a clean machine waits for another job before it is deleted. Default: 30m.")
    Optional<Duration> idleTime = Optional.empty();

    /**
     * Returns the policy for keeping machines. {@code keep} is the flag's value, if given; only an explicit "none" also
     * forbids idle machines.
     */
    Retention retention(Optional<Keep> keep, Keep usual) {
        return new Retention(
                keep.orElse(usual),
                Optional.of(!refuses).filter(any -> reuses || refuses),
                idleTime,
                !keep.equals(Optional.of(Keep.NONE)),
                Map.of());
    }
}
