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

/** Phrases that messages share. */
public final class Words {
    private static final int MOST_CHOICES = 20;

    private static final Pattern STEERING = Pattern.compile("\u001b\\[[0-9;?]*[A-Za-z]|[\\p{Cc}&&[^\n\t]]");

    private Words() {}

    /** Without the characters that would steer a terminal. */
    public static String plain(String text) {
        for (int at = 0; at < text.length(); at++) {
            if (Character.isISOControl(text.charAt(at))) {
                return STEERING.matcher(text).replaceAll("");
            }
        }
        return text;
    }

    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** The known word that {@code typed} is probably a slip for. */
    public static Optional<String> nearMiss(String typed, Collection<String> known) {
        int allowed = typed.length() < 8 ? 1 : 2;
        DamerauLevenshteinDistance edits = new DamerauLevenshteinDistance(allowed);
        ToIntFunction<String> distance =
                word -> edits.apply(typed.toLowerCase(Locale.ROOT), word.toLowerCase(Locale.ROOT));
        return known.stream()
                .filter(word -> !word.equals(typed) && distance.applyAsInt(word) >= 0)
                .min(Comparator.comparingInt(distance).thenComparing(Comparator.naturalOrder()));
    }

    /** The next step after an unknown name: the near miss if there is one, else the choices. */
    public static String suggest(String typed, Collection<String> known) {
        return nearMiss(typed, known)
                .map(word -> "Did you mean '" + word + "'?")
                .orElseGet(() -> known.isEmpty() ? "There are none." : "Choose from: " + choices(known) + ".");
    }

    public static String choices(Collection<String> known) {
        String first = known.stream().sorted().limit(MOST_CHOICES).collect(Collectors.joining(", "));
        return known.size() > MOST_CHOICES ? first + " and " + (known.size() - MOST_CHOICES) + " more" : first;
    }

    /** Why an operation failed. The JDK often gives only a path, or nothing, and leaves the cause to the type. */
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

    /** Such as {@code 42s}, {@code 3m05s} or {@code 2h10m}. */
    public static String duration(Duration time) {
        if (time.toHours() > 0) {
            return String.format(Locale.ROOT, "%dh%02dm", time.toHours(), time.toMinutesPart());
        }
        return time.toMinutes() > 0
                ? String.format(Locale.ROOT, "%dm%02ds", time.toMinutes(), time.toSecondsPart())
                : Math.max(0, time.toSeconds()) + "s";
    }

    /** As {@link #duration}, but in milliseconds below a second. Most test cases are that quick. */
    public static String shortDuration(Duration time) {
        return time.toMillis() < 1000 ? time.toMillis() + "ms" : duration(time);
    }
}
