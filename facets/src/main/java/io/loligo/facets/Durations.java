package io.loligo.facets;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses a duration: a number of seconds, or a number with one of the units {@code s m h d w}. */
public final class Durations {
    private static final Pattern LENGTH = Pattern.compile("\\s*([0-9]+(?:\\.[0-9]+)?)\\s*([smhdw]?)\\s*");
    private static final Map<String, Integer> SECONDS =
            Map.of("", 1, "s", 1, "m", 60, "h", 3600, "d", 86_400, "w", 604_800);
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private Durations() {}

    public static Duration parse(String text) {
        Matcher length = LENGTH.matcher(text);
        if (!length.matches()) {
            throw new InputException("'" + text
                    + "' is not a length of time. Give seconds, or a number with a unit, as in 90s, 20m or 4h.");
        }
        return ofSeconds(Double.parseDouble(length.group(1)) * requireNonNull(SECONDS.get(length.group(2))));
    }

    /** Cuts a longer time to a hundred years, so that adding it to a clock cannot overflow. */
    public static Duration ofSeconds(double seconds) {
        return Duration.ofMillis(Math.min(Math.round(seconds * 1000), LONGEST.toMillis()));
    }
}
