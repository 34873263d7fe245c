package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/** Reads a log as it grows. A reader that falls behind skips ahead, so a slow terminal never slows the job. */
public final class LogFollower {
    private static final int MAX_AT_ONCE = 512 * 1024;

    private final Path file;
    private long position;

    public LogFollower(Path file) {
        this.file = file;
    }

    /** Returns the complete lines that were added since the last call. */
    public synchronized String more() {
        try (RandomAccessFile log = new RandomAccessFile(file.toFile(), "r")) {
            long size = log.length();
            long start = Math.max(position, size - MAX_AT_ONCE);
            byte[] bytes = new byte[(int) Math.max(0, size - start)];
            log.seek(start);
            log.readFully(bytes);
            String positions = new String(bytes, ISO_8859_1);
            int first = start > position ? positions.indexOf('\n') + 1 : 0;
            int end = positions.lastIndexOf('\n') + 1;
            String skipped =
                    start > position ? "(" + (start + first - position) + " bytes are only in " + file + ")\n" : "";
            position = start + end;
            return skipped + new String(bytes, first, end - first, UTF_8);
        } catch (IOException e) {
            return "";
        }
    }
}
