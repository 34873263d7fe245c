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
 * @param detail what the job is doing, or why it did not pass
 * @param output the end of the failing command's output
 * @param earlier the reason for each earlier dead attempt that was retried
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

    /** The phases of a job, in order. A job may skip some. */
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

    /** Whether the job's log is complete. */
    public boolean closed() {
        return phases.containsKey(Phase.CLOSED);
    }

    public boolean isFailure() {
        return status == Status.FAIL || status == Status.DEAD;
    }

    /**
     * Returns the lines that explain the failure. If the job has no excerpt of its log, they are the end of the
     * command's output, and have no log offset.
     */
    public List<Findings.Line> excerpt() {
        return findings.excerpt().isEmpty()
                ? Words.plain(output)
                        .lines()
                        .map(line -> new Findings.Line(-1, line, false))
                        .toList()
                : findings.excerpt();
    }

    /** Returns the few most informative lines of the excerpt, or its last lines if none stands out. */
    public List<Findings.Line> tellingLines() {
        List<Findings.Line> lines = excerpt();
        List<Findings.Line> best = TellingLines.best(lines, Findings.Line::text);
        return best.isEmpty() || TellingLines.rank(best.get(0).text()) == TellingLines.Rank.SUMMARY
                ? lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size())
                : best;
    }

    /** Formats how long the job took, or has taken so far. Returns the empty string if the job never started. */
    public String time() {
        return startedAt()
                .flatMap(start -> duration.or(() ->
                        Optional.of(Duration.between(start, Instant.now())).filter(any -> !closed())))
                .map(Words::duration)
                .orElse("");
    }
}
