package io.loligo.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Whole lines of a log, read without touching the rest, so that the size of the log does not matter.
 *
 * @param size of the whole file
 */
record LogWindow(String text, long start, long end, long size) {
    /** Several times the longest line that a log holds. */
    private static final int BYTES = 256 * 1024;

    static LogWindow last(Path file) throws IOException {
        long start = Math.max(0, file.toFile().length() - BYTES);
        return read(file, start, start > 0);
    }

    static LogWindow from(Path file, long start) throws IOException {
        return read(file, start, false);
    }

    private static LogWindow read(Path file, long start, boolean midLine) throws IOException {
        if (!Files.isRegularFile(file)) {
            return new LogWindow("", 0, 0, 0);
        }
        try (RandomAccessFile log = new RandomAccessFile(file.toFile(), "r")) {
            long size = log.length();
            byte[] bytes = new byte[(int) Math.max(0, Math.min(BYTES, size - start))];
            log.seek(Math.min(start, size));
            log.readFully(bytes);
            String positions = new String(bytes, ISO_8859_1);
            int first = midLine ? positions.indexOf('\n') + 1 : 0;
            int lastBreak = positions.lastIndexOf('\n');
            int end = lastBreak < 0 ? bytes.length : lastBreak + 1;
            return new LogWindow(new String(bytes, first, end - first, UTF_8), start + first, start + end, size);
        }
    }
}
