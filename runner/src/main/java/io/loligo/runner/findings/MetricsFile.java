package io.loligo.runner.findings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * Reads the files that {@code $LOLIGO_METRICS} names. Each line has a name and a number, and several values of one name
 * are averaged.
 */
public final class MetricsFile {
    /** The file's name in a node's {@code $TESTDIR/archive}. */
    public static final String NAME = "loligo-metrics.txt";

    private static final int MAX_METRICS = 1000;
    private static final long MAX_BYTES = 16 << 20;
    private static final Pattern LINE = Pattern.compile(
            "(\\S{1,200}?)(?:\\s*[=:]\\s*|\\s+)([-+]?(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)");

    private final Map<String, DoubleSummaryStatistics> values = new TreeMap<>();

    /**
     * Reads a file, and returns what is wrong with it, if anything. The valid lines count even if others are invalid.
     */
    public Optional<String> add(Path file) throws IOException {
        if (Files.size(file) > MAX_BYTES) {
            return Optional.of("is larger than " + (MAX_BYTES >> 20) + " MB, so it is not read");
        }
        List<String> unread = new ArrayList<>();
        for (String line : new String(Files.readAllBytes(file), UTF_8)
                .lines()
                .map(String::strip)
                .toList()) {
            Matcher parts = LINE.matcher(line);
            if (parts.matches()
                    && Double.isFinite(Double.parseDouble(parts.group(2)))
                    && (values.size() < MAX_METRICS || values.containsKey(parts.group(1)))) {
                values.computeIfAbsent(parts.group(1), any -> new DoubleSummaryStatistics())
                        .accept(Double.parseDouble(parts.group(2)));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                unread.add(line);
            }
        }
        return unread.stream()
                .findFirst()
                .map(first -> "has " + Words.count(unread.size(), "line") + " left out, such as '"
                        + StringUtils.abbreviate(first, 80) + "'. A line is a name and a number, and a job has up to "
                        + MAX_METRICS + " names");
    }

    public Map<String, Findings.Metric> metrics(Map<String, Findings.Better> declared) {
        Map<String, Findings.Metric> metrics = new TreeMap<>();
        values.forEach((name, seen) ->
                metrics.put(name, new Findings.Metric(seen.getAverage(), Optional.ofNullable(declared.get(name)))));
        return metrics;
    }
}
