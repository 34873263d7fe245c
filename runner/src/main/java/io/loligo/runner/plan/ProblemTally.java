package io.loligo.runner.plan;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Counts how many of a suite's jobs each problem stops. */
public final class ProblemTally {
    /**
     * Matches a problem's leading file and line. Problems are compared without them, since one fragment is reached by
     * many paths.
     */
    private static final Pattern PLACE = Pattern.compile("^[^\\n]*?:[0-9]+: ");

    private final Map<String, Count> byText = new LinkedHashMap<>();
    private long jobs;
    private long refused;

    /** A problem's first occurrence, with its file and line, and the number of jobs that have the problem. */
    private record Count(String example, long jobs) {}

    /** Adds the problems of one job. */
    public void add(Collection<String> problems) {
        jobs++;
        refused += problems.isEmpty() ? 0 : 1;
        Map<String, String> distinct = new LinkedHashMap<>();
        problems.forEach(problem -> distinct.putIfAbsent(PLACE.matcher(problem).replaceFirst(""), problem));
        distinct.forEach((text, problem) ->
                byText.merge(text, new Count(problem, 1), (old, any) -> new Count(old.example, old.jobs + 1)));
    }

    public boolean isEmpty() {
        return refused == 0;
    }

    /** Returns a heading and then the problems, starting with the one that stops the most jobs. */
    public String summary() {
        return (jobs - refused) + " of " + Words.count(jobs, "job") + " can run."
                + (isEmpty() ? "" : " The problems, by how many jobs each stops:")
                + byText.values().stream()
                        .sorted(Comparator.comparingLong(Count::jobs).reversed())
                        .map(count -> "\n%10s  %s".formatted(Words.count(count.jobs, "job"), count.example))
                        .collect(joining());
    }
}
