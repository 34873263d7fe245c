package io.loligo.runner.tasks.ceph;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the line of the cluster log that fails the job. */
final class ClusterLog {
    static final String UP = "loligo: the cluster is up";

    /** Health warnings that are normal while the cluster is starting. */
    private static final Pattern WHILE_STARTING = Pattern.compile(
            "Health check|Health detail|overall HEALTH_|\\] +(\\[(WRN|ERR)\\] )?[A-Z_]+: |\\]     +\\S");

    /** Warnings that follow from stopping a daemon. They are expected if the job stopped or paused one. */
    private static final Pattern AFTER_DAEMON_STOP = Pattern.compile(
            "\\b(OSD(_[A-Z]+)?_DOWN|MON_DOWN|MGR_DOWN|PG_DEGRADED|PG_AVAILABILITY|FS_DEGRADED|FS_WITH_FAILED_MDS"
                    + "|MDS_(ALL_DOWN|INSUFFICIENT_STANDBY|UP_LESS_THAN_MAX)|OBJECT_MISPLACED)\\b|overall HEALTH_WARN|Health detail: HEALTH_WARN|\\[WRN\\]     +\\S"
                    + "|but it is still running|wrongly marked me down");

    private ClusterLog() {}

    /** Returns the first line of the highest severity, apart from ignored and expected lines. */
    static Optional<String> mostSevere(List<String> lines, List<Pattern> ignored, boolean stoppedDaemons) {
        int up = IntStream.range(0, lines.size())
                .filter(index -> lines.get(index).contains(UP))
                .findFirst()
                .orElse(0);
        List<String> left = IntStream.range(0, lines.size())
                .filter(index ->
                        index >= up || !WHILE_STARTING.matcher(lines.get(index)).find())
                .mapToObj(lines::get)
                .filter(line -> !(stoppedDaemons
                                && AFTER_DAEMON_STOP.matcher(line).find())
                        && ignored.stream()
                                .noneMatch(pattern -> pattern.matcher(line).find()))
                .toList();
        return Stream.of("[SEC]", "[ERR]", "[WRN]")
                .flatMap(kind -> left.stream().filter(line -> line.contains(kind)))
                .findFirst();
    }
}
