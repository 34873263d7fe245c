package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.secrets.Redactor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A job's {@code teuthology.log}. Every line gets a prefix of time, level and logger, so that output cannot forge a
 * line of another logger.
 */
public final class JobLog implements AutoCloseable {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSS");

    /** The prefix of Loligo's own loggers. Tools that read the log expect teuthology's logger names. */
    private static final String OWN = "teuthology.";

    private static final int MAX_FAILED_COMMANDS = 50;

    /** Formatting a time is slow, and fast output needs the same millisecond many times. */
    private static volatile FormattedTime lastTime = new FormattedTime(0, "");

    private record FormattedTime(long millis, String text) {}

    private final Path file;
    /** A stream and not a {@code FileChannel}, since interrupting one writer would close a channel for all. */
    private final FileOutputStream out;

    private final Redactor redactor;
    private final Deque<FailedCommand> failedCommands = new ArrayDeque<>();
    private long size;
    private @Nullable IOException failure;
    private boolean closed;

    /**
     * The part of the log that holds a failed command's output.
     *
     * @param logger the command's logger, without {@code .stdout} or {@code .stderr}
     * @param output the end of the output, which is used to match the job's failure to the command
     */
    record FailedCommand(String logger, long start, long end, String output) {}

    JobLog(Path file, Redactor redactor) {
        this.file = file;
        this.redactor = redactor;
        this.size = file.toFile().length();
        try {
            this.out = new FileOutputStream(file.toFile(), true);
        } catch (IOException e) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Returns a log that writes nothing, for commands that run outside a job. */
    public static JobLog discarding() {
        JobLog log = new JobLog(Path.of("/dev/null"), Redactor.URLS);
        log.close();
        return log;
    }

    public Redactor redactor() {
        return redactor;
    }

    /** Whether a path is inside the job's directory, which holds this log. */
    public boolean isInJobDirectory(Path other) {
        return other.toAbsolutePath()
                .normalize()
                .startsWith(file.toAbsolutePath().normalize().resolveSibling(""));
    }

    /** The offset that the next line will have. */
    public synchronized long size() {
        return size;
    }

    /**
     * Notes that the command which began at {@code start} has just failed, so that its lines can be searched for the
     * cause.
     */
    public synchronized void markFailedCommand(String source, long start, String output) {
        failedCommands.addFirst(new FailedCommand(OWN + source, start, size, redactor.text(output)));
        if (failedCommands.size() > MAX_FAILED_COMMANDS) {
            failedCommands.removeLast();
        }
    }

    synchronized Optional<FailedCommand> failedCommand(String output) {
        return failedCommands.stream()
                .filter(command -> command.output.equals(output))
                .findFirst();
    }

    public void debug(String source, String message) {
        log("DEBUG", OWN + source, message);
    }

    public void info(String source, String message) {
        log("INFO", OWN + source, message);
    }

    public void error(String source, String message) {
        log("ERROR", OWN + source, message);
    }

    /** A stream whose lines go to the log, byte for byte apart from secrets. */
    public OutputStream lines(String source) {
        return linesOf(OWN + source);
    }

    /** Like {@link #lines}, but takes a full logger name and adds no {@code teuthology.} prefix. */
    public OutputStream linesOf(String logger) {
        return redactor.lines(new LineSplitter(this, redactor.text(logger)));
    }

    /** Throws if any write has failed, since a job with an incomplete log must not pass. */
    public synchronized void requireComplete() {
        if (failure != null) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(failure) + ".", failure);
        }
    }

    /** Logs under a full logger name, without adding the {@code teuthology.} prefix. */
    public void log(String level, String logger, String message) {
        String prefix = prefix(level, redactor.text(logger));
        byte[] bytes =
                (prefix + redactor.text(message).stripTrailing().replace("\n", "\n" + prefix) + "\n").getBytes(UTF_8);
        append(bytes, bytes.length);
    }

    private static String prefix(String level, String logger) {
        return now() + afterTime(level, logger);
    }

    /** Returns the part of a line's prefix that follows the time. */
    static String afterTime(String level, String logger) {
        return " " + (level + ":" + logger).replace('\n', ' ') + ":";
    }

    static String now() {
        long millis = System.currentTimeMillis();
        FormattedTime time = lastTime;
        if (time.millis != millis) {
            time = new FormattedTime(
                    millis, TIME.format(Instant.ofEpochMilli(millis).atZone(ZoneId.systemDefault())));
            lastTime = time;
        }
        return time.text;
    }

    synchronized void append(byte[] wholeLines, int length) {
        try {
            if (!closed) {
                out.write(wholeLines, 0, length);
                size += length;
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            out.close();
        } catch (IOException e) {
            failure = e;
        }
    }
}
