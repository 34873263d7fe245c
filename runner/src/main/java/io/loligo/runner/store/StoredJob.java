package io.loligo.runner.store;

import io.loligo.facets.Words;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TellingLines;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A job as the store or an archive has it.
 *
 * @param detail what it is doing, or why it did not pass
 * @param output the last of what its failing command printed
 * @param earlier why each try that was repeated was dead
 */
public record StoredJob(
        String run,
        int id,
        String description,
        Status status,
        String detail,
        String output,
        Map<Phase, Instant> phases,
        Optional<Duration> duration,
        int attempt,
        List<String> earlier,
        Findings findings) {
    private static final int LAST_LINES = 5;

    /** The stretches of a job's life. It may skip some. */
    public enum Phase {
        WAITING,
        BOOTING,
        RUNNING,
        CLEANING,
        CLOSED;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Optional<Instant> startedAt() {
        return Stream.of(Phase.WAITING, Phase.BOOTING, Phase.RUNNING)
                .flatMap(phase -> Stream.ofNullable(phases.get(phase)))
                .findFirst();
    }

    /** Whether its log is complete. */
    public boolean closed() {
        return phases.containsKey(Phase.CLOSED);
    }

    public boolean isFailure() {
        return status == Status.FAIL || status == Status.DEAD;
    }

    /** The lines that explain the failure. Where the log was not searched, they are the last that the command printed, and have no offset. */
    public List<Findings.Line> excerpt() {
        return findings.excerpt().isEmpty()
                ? Words.plain(output)
                        .lines()
                        .map(line -> new Findings.Line(-1, line, false))
                        .toList()
                : findings.excerpt();
    }

    /** The few lines of the excerpt that say most. Where none stands out, they are the last lines. */
    public List<Findings.Line> tellingLines() {
        List<Findings.Line> lines = excerpt();
        List<Findings.Line> best = TellingLines.best(lines, Findings.Line::text);
        return best.isEmpty() || TellingLines.rank(best.get(0).text()) == TellingLines.Rank.SUMMARY
                ? lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size())
                : best;
    }

    /** How long it took, or has taken so far. Empty if it never started. */
    public String time() {
        return startedAt()
                .flatMap(start -> duration.or(() ->
                        Optional.of(Duration.between(start, Instant.now())).filter(any -> !closed())))
                .map(Words::duration)
                .orElse("");
    }
}
