package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;

/** A job's {@code teuthology.log}. Each line starts with time, level and source, so no text can pose as another's. */
public final class JobLog implements AutoCloseable {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSS");

    /** Loligo's own loggers are named as teuthology's, which readers of the log look for. */
    private static final String OWN = "teuthology.";

    private final Path file;
    /** Not a channel, which an interrupt of any one thread would close for all. */
    private final FileOutputStream out;

    private @Nullable IOException failure;
    private boolean closed;

    JobLog(Path file) {
        this.file = file;
        try {
            this.out = new FileOutputStream(file.toFile(), true);
        } catch (IOException e) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    /** For commands outside any job. */
    public static JobLog discarding() {
        JobLog log = new JobLog(Path.of("/dev/null"));
        log.close();
        return log;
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

    /** A stream whose lines go to the log, byte for byte. */
    public OutputStream lines(String source) {
        return linesOf(OWN + source);
    }

    /** As {@link #lines}, under a logger's whole name. */
    public OutputStream linesOf(String logger) {
        return new LineSplitter(this, logger);
    }

    /** Throws if any write has failed, since a job with holes in its log must not pass for sound. */
    public synchronized void requireWhole() {
        if (failure != null) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(failure) + ".", failure);
        }
    }

    /** Under a logger's whole name. */
    public void log(String level, String logger, String message) {
        String prefix = prefix(level, logger);
        byte[] bytes = (prefix + message.stripTrailing().replace("\n", "\n" + prefix) + "\n").getBytes(UTF_8);
        append(bytes, bytes.length);
    }

    static String prefix(String level, String logger) {
        return TIME.format(LocalDateTime.now(ZoneId.systemDefault())) + " " + (level + ":" + logger).replace('\n', ' ')
                + ":";
    }

    synchronized void append(byte[] wholeLines, int length) {
        try {
            if (!closed) {
                out.write(wholeLines, 0, length);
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
