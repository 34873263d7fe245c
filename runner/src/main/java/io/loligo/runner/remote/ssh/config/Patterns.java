package io.loligo.runner.remote.ssh.config;

import java.util.List;
import java.util.regex.Pattern;

/** OpenSSH's patterns, with {@code *} and {@code ?}. */
public final class Patterns {
    private Patterns() {}

    /** Whether one of the patterns matches, and none that starts with {@code !}. */
    public static boolean match(String text, List<String> patterns) {
        return patterns.stream().anyMatch(pattern -> !pattern.startsWith("!") && matches(text, pattern))
                && patterns.stream()
                        .noneMatch(pattern -> pattern.startsWith("!") && matches(text, pattern.substring(1)));
    }

    /** As {@link #match}, for patterns that are separated by commas. */
    public static boolean matchList(String text, String patterns) {
        return match(text, List.of(patterns.split(",")));
    }

    private static boolean matches(String text, String pattern) {
        return text.matches(Pattern.quote(pattern).replace("*", "\\E.*\\Q").replace("?", "\\E.\\Q"));
    }
}
