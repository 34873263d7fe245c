package io.loligo.runner.findings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The contents of a JUnit XML or TAP file.
 *
 * @param cases all cases that could be read, even from a file that has a problem
 * @param problem if the file may be incomplete, the rest of the sentence "The report X ..."
 */
public record Report(List<TestCase> cases, Optional<String> problem) {
    public static final long MAX_BYTES = 64L << 20;
    public static final int MAX_CASES = 500_000;

    static Report refused(String problem) {
        return new Report(List.of(), Optional.of(problem));
    }

    /**
     * Reads a report, and detects its format from its content. A file above the size limit is refused without being
     * read.
     */
    public static Report read(Path file) throws IOException {
        if (Files.size(file) > MAX_BYTES) {
            return refused(
                    "is larger than " + (MAX_BYTES >> 20) + " MB. Split it, or keep the tests' output out of it");
        }
        String text = decode(Files.readAllBytes(file)).stripLeading();
        if (text.isEmpty()) {
            return refused("is empty");
        }
        return text.startsWith("<") ? JUnitReader.read(text) : TapReader.read(text);
    }

    /** Returns the problem as a whole sentence, which names the report by this path. */
    public Optional<String> describeProblem(Path path) {
        return problem.map(rest -> "The report " + path + " " + rest + ".");
    }

    /** Decodes a report. Invalid bytes are replaced, since a test's output may be anything. */
    private static String decode(byte[] bytes) {
        String start = new String(bytes, 0, Math.min(bytes.length, 200), ISO_8859_1);
        Matcher declared =
                Pattern.compile("<\\?xml[^>]*encoding=[\"']([A-Za-z][\\w.-]*)").matcher(start);
        Charset encoding = UTF_8;
        if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
            encoding = StandardCharsets.UTF_16;
        } else if (declared.lookingAt()
                && !declared.group(1).matches("(?i)utf.*")
                && Charset.isSupported(declared.group(1))) {
            encoding = Charset.forName(declared.group(1));
        }
        String text = new String(bytes, encoding);
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    /** Parses a time in seconds, as reports write it. Anything else counts as zero. */
    static Duration seconds(String text) {
        try {
            // Old versions of Surefire write 1,234.5, and some locales 1,5.
            double seconds =
                    Double.parseDouble(text.indexOf(',') < 0 ? text : text.replace(",", text.contains(".") ? "" : "."));
            return seconds > 0 && seconds < 1e9 ? Duration.ofNanos(1000 * Math.round(seconds * 1e6)) : Duration.ZERO;
        } catch (NumberFormatException e) {
            return Duration.ZERO;
        }
    }
}
