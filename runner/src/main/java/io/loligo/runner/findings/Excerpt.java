package io.loligo.runner.findings;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;

/** Collects, from an output of any length, the lines that say what went wrong, their neighbours, and the last lines. */
public final class Excerpt {
    private static final int LONGEST_LINE = 500;
    private static final int CONTEXT = 2;
    private static final int LAST_LINES = 5;

    /** Of each rank, this many of the first lines are kept, and as many of the last. */
    private static final int KEPT = 15;

    private final Deque<Numbered> recent = new ArrayDeque<>();
    private final Map<TellingLines.Rank, Map<String, List<Numbered>>> byRank = new EnumMap<>(TellingLines.Rank.class);
    private final Deque<Open> open = new ArrayDeque<>();
    private long count;

    private record Numbered(long number, long offset, String text) {}

    /** A kept line with its neighbours, which still collects the following lines up to number {@code last}. */
    private record Open(List<Numbered> lines, long last) {}

    public void add(long offset, String text) {
        Numbered line = new Numbered(count++, offset, StringUtils.abbreviate(text, LONGEST_LINE));
        open.removeIf(waiting -> waiting.last < line.number);
        open.forEach(waiting -> waiting.lines.add(line));
        recent.addLast(line);
        if (recent.size() > LAST_LINES) {
            recent.removeFirst();
        }
        TellingLines.Rank rank = TellingLines.rank(line.text);
        if (rank != TellingLines.Rank.NONE) {
            keep(line, byRank.computeIfAbsent(rank, any -> new LinkedHashMap<>()));
        }
    }

    /** Keeps a line with its neighbours. Lines that differ only in their numbers are kept once. */
    private void keep(Numbered line, Map<String, List<Numbered>> kept) {
        List<Numbered> group = new ArrayList<>(recent.stream()
                .filter(other -> other.number >= line.number - CONTEXT)
                .toList());
        if (kept.putIfAbsent(line.text.replaceAll("\\b[0-9]+", ""), group) == null) {
            open.add(new Open(group, line.number + CONTEXT));
            if (kept.size() > 2 * KEPT) {
                kept.remove(Iterables.get(kept.keySet(), KEPT));
            }
        }
    }

    /**
     * Returns the excerpt, from the highest rank only. So if some lines report a failure, those that only mention an
     * error are left out.
     */
    public List<Findings.Line> lines() {
        NavigableMap<Long, Numbered> chosen = new TreeMap<>();
        byRank.keySet().stream()
                .max(Comparator.naturalOrder())
                .map(byRank::get)
                .ifPresent(best ->
                        best.values().forEach(group -> group.forEach(line -> chosen.put(line.number, line))));
        recent.forEach(line -> chosen.put(line.number, line));
        return chosen.values().stream()
                .map(line -> new Findings.Line(
                        line.offset, line.text, line.number > 0 && !chosen.containsKey(line.number - 1)))
                .toList();
    }
}
