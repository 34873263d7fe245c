package io.loligo.runner.store;

import io.loligo.facets.Environment;
import java.time.Instant;

/** Names a process by host, id and start time, so that a reused id is not taken for it. */
final class ProcessMark {
    /** The JDK derives a start time from the time of boot, which moves when the clock is set. */
    private static final long CLOCK_SLACK_MILLIS = 600_000;

    private ProcessMark() {}

    static String ofThisProcess() {
        return Environment.hostName() + " " + ProcessHandle.current().pid() + " " + start(ProcessHandle.current());
    }

    /** False for a process on another host, of which nothing can be seen from here. */
    static boolean isKnownDead(String mark) {
        String[] parts = mark.split(" ", 3);
        return parts[0].equals(Environment.hostName())
                && ProcessHandle.of(Long.parseLong(parts[1]))
                        .filter(process -> Math.abs(start(process) - Long.parseLong(parts[2])) < CLOCK_SLACK_MILLIS)
                        .isEmpty();
    }

    private static long start(ProcessHandle process) {
        return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
    }
}
