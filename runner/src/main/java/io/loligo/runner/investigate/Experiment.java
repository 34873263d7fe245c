package io.loligo.runner.investigate;

import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one try runs. */
public sealed interface Experiment {
    /** The original job, unchanged. */
    record Repeat() implements Experiment {}

    /**
     * The job with some fragments replaced. {@code changes} maps the index of each changed choice to the index of its
     * substitute.
     */
    record Variant(SortedMap<Integer, Integer> changes) implements Experiment {}

    /** The job at the commit with this index in the range. */
    record AtCommit(int commit) implements Experiment {}

    /** Encodes the experiment as one word, for the store. */
    default String word() {
        if (this instanceof Variant variant) {
            return "variant:"
                    + variant.changes.entrySet().stream()
                            .map(change -> change.getKey() + "=" + change.getValue())
                            .collect(Collectors.joining(","));
        }
        return this instanceof AtCommit at ? "commit:" + at.commit : "repeat";
    }

    static Experiment parse(String word) {
        String rest = word.substring(word.indexOf(':') + 1);
        if (word.startsWith("variant:")) {
            SortedMap<Integer, Integer> changes = new TreeMap<>();
            Stream.of(rest.split(",", -1))
                    .map(change -> change.split("=", 2))
                    .forEach(change -> changes.put(Integer.valueOf(change[0]), Integer.valueOf(change[1])));
            return new Variant(changes);
        }
        return word.startsWith("commit:") ? new AtCommit(Integer.parseInt(rest)) : new Repeat();
    }
}
