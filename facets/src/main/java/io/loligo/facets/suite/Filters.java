package io.loligo.facets.suite;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The keywords of {@code --filter}, {@code --filter-out} and {@code --filter-all}.
 *
 * @param fragments whether a keyword is also looked for, as a Lua pattern, in the fragments' paths
 */
public record Filters(List<String> any, List<String> none, List<String> all, boolean fragments) {
    /** Keeps every job. */
    public static final Filters NONE = new Filters(List.of(), List.of(), List.of(), true);

    /**
     * Splits an option's value at commas. An empty value gives no keywords, whereas an empty keyword matches every job.
     */
    public static List<String> keywords(String option) {
        return option.isEmpty()
                ? List.of()
                : Stream.of(option.split(",", -1)).map(String::strip).toList();
    }

    boolean isEmpty() {
        return any.isEmpty() && none.isEmpty() && all.isEmpty();
    }

    boolean keep(Predicate<String> matches) {
        return isEmpty()
                || (all.stream().allMatch(matches)
                        && (any.isEmpty() || any.stream().anyMatch(matches))
                        && none.stream().noneMatch(matches));
    }
}
