package io.loligo.runner.archive;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The content of {@code timing.yaml}. */
public final class Timing {
    /** Limits the size of the file, since a loop can start any number of tasks. */
    private static final int MAX_MARKS = 20_000;

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyy-MM-dd_HH:mm:ss").withZone(ZoneOffset.UTC);

    private final Instant start = Instant.now();
    private final List<Map<String, Object>> marks = new ArrayList<>();

    Timing() {}

    public synchronized void mark(String message) {
        if (marks.size() < MAX_MARKS) {
            marks.add(new TreeMap<>(Map.of("interval", secondsUntil(Instant.now()), "message", message)));
        }
    }

    synchronized Map<String, Object> untilNow() {
        Instant end = Instant.now();
        return new TreeMap<>(Map.of(
                "start",
                TIME.format(start),
                "end",
                TIME.format(end),
                "elapsed",
                secondsUntil(end),
                "marks",
                List.copyOf(marks)));
    }

    private double secondsUntil(Instant then) {
        return Duration.between(start, then).toMillis() / 1000.0;
    }
}
