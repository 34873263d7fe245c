package io.loligo.runner.archive;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A parsed line of a job's log. A line without a prefix has only {@code text}.
 *
 * @param prefix the time, the level and the logger, as written in the file
 */
public record LogLine(String prefix, String level, String logger, String text) {
    private static final Pattern PREFIX = Pattern.compile("[0-9]{4}-[0-9-]{5}T[0-9:.]{8,15} ([A-Z]+):([^:]*):");
    private static final Pattern NODE = Pattern.compile("\\.run\\.(.+?)(?:\\.std(?:out|err))?$");

    public static LogLine parse(String line) {
        Matcher prefix = PREFIX.matcher(line);
        return prefix.lookingAt()
                ? new LogLine(prefix.group(), prefix.group(1), prefix.group(2), line.substring(prefix.end()))
                : new LogLine("", "", "", line);
    }

    public boolean isStandardError() {
        return logger.endsWith(".stderr");
    }

    /** The logger without the stream's name, so that it is the same for both streams of a command. */
    public String source() {
        return isStandardError() || logger.endsWith(".stdout")
                ? logger.substring(0, logger.length() - ".stdout".length())
                : logger;
    }

    /** The node whose command this line shows, or whose command printed it. */
    public Optional<String> node() {
        return Optional.of(NODE.matcher(logger)).filter(Matcher::find).map(found -> found.group(1));
    }

    /** Whether a task begins here, or its clean-up does. */
    public boolean startsTask() {
        return logger.equals("teuthology.run_tasks")
                && (text.startsWith("Running task ") || text.startsWith("Unwinding "));
    }
}
