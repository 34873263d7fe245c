package io.loligo.runner.findings;

import io.loligo.facets.Words;
import io.loligo.runner.secrets.Redactor;
import java.time.Duration;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/**
 * One test of a report, or one script of a workunit.
 *
 * @param message why the test failed or was skipped
 * @param details more about a failure, such as its stack trace
 */
public record TestCase(String name, Status status, Duration duration, String message, String details) {
    private static final int LONGEST_NAME = 1000;
    private static final int LONGEST_MESSAGE = 2000;
    static final int LONGEST_DETAILS = 8000;

    /** A case's status. The constants are in the order in which cases are shown. */
    public enum Status {
        FAIL,
        SKIP,
        PASS;

        private final String word = name().toLowerCase(Locale.ROOT);

        public String word() {
            return word;
        }
    }

    /**
     * Masks secrets, and shortens long fields. Masking comes first, since a secret that has been cut in two would not
     * be recognised.
     */
    public TestCase forStoring(Redactor redactor) {
        return new TestCase(
                StringUtils.abbreviateMiddle(redactor.text(name), "...", LONGEST_NAME),
                status,
                duration,
                message.isEmpty()
                        ? message
                        : StringUtils.abbreviate(Words.plain(redactor.text(message)), LONGEST_MESSAGE),
                details.isEmpty()
                        ? details
                        : StringUtils.abbreviateMiddle(
                                Words.plain(redactor.text(details)), "\n...\n", LONGEST_DETAILS));
    }

    /**
     * Returns the message and the details. Many tools repeat the message in the details, and it is then given only
     * once.
     */
    public String explanation() {
        return (details.contains(message) ? details : message + "\n" + details).strip();
    }

    /** The first line of the message. */
    public String headline() {
        return message.lines().findFirst().orElse("");
    }
}
