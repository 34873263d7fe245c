package io.loligo.facets;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;

/** Helpers for the wording of messages. */
public final class Words {
    private static final int MAX_CHOICES = 20;

    private static final Pattern CONTROL_SEQUENCES = Pattern.compile("\u001b\\[[0-9;?]*[A-Za-z]|[\\p{Cc}&&[^\n\t]]");

    private Words() {}

    /** Removes terminal escape sequences and control characters, except newlines and tabs. */
    public static String plain(String text) {
        for (int at = 0; at < text.length(); at++) {
            if (Character.isISOControl(text.charAt(at))) {
                return CONTROL_SEQUENCES.matcher(text).replaceAll("");
            }
        }
        return text;
    }

    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Returns the known word of which {@code typed} is probably a misspelling. */
    public static Optional<String> nearMiss(String typed, Collection<String> known) {
        int allowed = typed.length() < 8 ? 1 : 2;
        DamerauLevenshteinDistance edits = new DamerauLevenshteinDistance(allowed);
        ToIntFunction<String> distance =
                word -> edits.apply(typed.toLowerCase(Locale.ROOT), word.toLowerCase(Locale.ROOT));
        return known.stream()
                .filter(word -> !word.equals(typed) && distance.applyAsInt(word) >= 0)
                .min(Comparator.comparingInt(distance).thenComparing(Comparator.naturalOrder()));
    }

    /** Returns advice for an unknown name: the likely intended name if there is one, or else the valid choices. */
    public static String suggest(String typed, Collection<String> known) {
        return nearMiss(typed, known)
                .map(word -> "Did you mean '" + word + "'?")
                .orElseGet(() -> known.isEmpty() ? "There are none." : "Choose from: " + choices(known) + ".");
    }

    public static String choices(Collection<String> known) {
        String first = known.stream().sorted().limit(MAX_CHOICES).collect(Collectors.joining(", "));
        return known.size() > MAX_CHOICES ? first + " and " + (known.size() - MAX_CHOICES) + " more" : first;
    }

    /**
     * Says why an operation failed. The JDK's message is often only a path, or null, with the reason given only by the
     * exception's type.
     */
    public static String cause(Throwable failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileAlreadyExistsException exists) {
            return exists.getFile() + " is in the way";
        }
        if (failure instanceof FileSystemException system && system.getReason() != null) {
            return system.getReason();
        }
        Throwable inner = failure.getCause();
        String message = failure.getMessage();
        if (inner != null && (message == null || message.equals(inner.toString()))) {
            return cause(inner);
        }
        return message == null ? failure.getClass().getSimpleName() : message;
    }

    /** Formats a duration as, for example, {@code 42s}, {@code 3m05s} or {@code 2h10m}. */
    public static String duration(Duration time) {
        if (time.toHours() > 0) {
            return String.format(Locale.ROOT, "%dh%02dm", time.toHours(), time.toMinutesPart());
        }
        return time.toMinutes() > 0
                ? String.format(Locale.ROOT, "%dm%02ds", time.toMinutes(), time.toSecondsPart())
                : Math.max(0, time.toSeconds()) + "s";
    }

    /** Like {@link #duration}, but uses milliseconds below one second, because most test cases are that quick. */
    public static String shortDuration(Duration time) {
        return time.toMillis() < 1000 ? time.toMillis() + "ms" : duration(time);
    }
}
