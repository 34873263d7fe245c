package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A range of complete lines from a log. Each read is bounded, so the log may be of any size. Lines are identified by
 * offset, since finding a line number would mean reading everything before the line.
 *
 * @param start the range from this offset to {@code end} includes every line that matches the filter
 */
public record LogWindow(List<Line> lines, long start, long end, long size) {
    private static final int MAX_LINES = 1000;
    private static final int MAX_BYTES = 256 * 1024;
    private static final int MAX_SEARCHED = 64 << 20;

    /** A line and its offset. {@code raw} still contains terminal escape codes. */
    public record Line(long offset, String raw) {
        public String text() {
            return Words.plain(raw);
        }
    }

    /**
     * Selects lines by node and by text. An empty value matches every line.
     *
     * @param text the text to search for, ignoring case
     */
    public record Filter(String node, String text) {
        public static final Filter NONE = new Filter("", "");

        Predicate<String> test() {
            Pattern ofNode = Pattern.compile("\\.run\\." + Pattern.quote(node) + "(\\.std(out|err))?:");
            String sought = text.toLowerCase(Locale.ROOT);
            return line -> (node.isEmpty()
                            || (line.contains(node) && ofNode.matcher(line).find()))
                    && (sought.isEmpty() || line.toLowerCase(Locale.ROOT).contains(sought));
        }

        int span() {
            return equals(NONE) ? MAX_BYTES : MAX_SEARCHED;
        }
    }

    /**
     * Reads forwards from the first line that starts at or after the offset.
     *
     * @param growing whether the log is still being written, so that an unterminated last line is left out
     */
    public static LogWindow from(LogFile log, long offset, Filter filter, boolean growing) throws IOException {
        long size = log.size();
        long start = Math.min(offset, size);
        Kept kept = new Kept(false);
        long end = scan(log, start, Math.min(size, start + filter.span()), filter, kept, growing);
        return new LogWindow(List.copyOf(kept.lines), start, end, size);
    }

    /** Reads the last lines that start before the offset. */
    public static LogWindow before(LogFile log, long offset, Filter filter, boolean growing) throws IOException {
        long size = log.size();
        long limit = Math.min(offset, size);
        long start = Math.max(0, limit - filter.span());
        Kept kept = new Kept(true);
        long end = scan(log, start, limit, filter, kept, growing);
        return new LogWindow(List.copyOf(kept.lines), kept.overflowed ? kept.lines.element().offset : start, end, size);
    }

    private static final class Kept {
        private final Deque<Line> lines = new ArrayDeque<>();
        private final boolean last;
        private long characters;
        private boolean overflowed;

        Kept(boolean last) {
            this.last = last;
        }

        /** Adds a line, and returns whether the scan should continue. */
        boolean add(Line line) {
            lines.add(line);
            characters += line.raw.length();
            while (last && isFull() && lines.size() > 1) {
                characters -= lines.remove().raw.length();
                overflowed = true;
            }
            return last || !isFull();
        }

        private boolean isFull() {
            return lines.size() > MAX_LINES || characters > MAX_BYTES;
        }
    }

    /** Collects the matching lines, and returns the offset of the next line. A line over 128 kB is split. */
    private static long scan(LogFile log, long start, long limit, Filter filter, Kept kept, boolean growing)
            throws IOException {
        Predicate<String> wanted = filter.test();
        byte[] buffer = new byte[2 * LineSplitter.LONGEST_LINE];
        long base = Math.max(0, start - 1);
        int at = 0;
        int filled = 0;
        try (InputStream in = log.open(base)) {
            for (boolean more = true; more && base + at < limit; ) {
                int end = lineEnd(buffer, at, filled);
                if (end == filled && (at > 0 || filled == 0)) {
                    System.arraycopy(buffer, at, buffer, 0, filled - at);
                    base += at;
                    filled -= at;
                    at = 0;
                    filled += in.readNBytes(buffer, filled, buffer.length - filled);
                    end = lineEnd(buffer, 0, filled);
                }
                if (end == filled && filled < buffer.length && (growing || filled == at)) {
                    break;
                }
                if (base + at < start) {
                    // The byte before the start was read only to find where a line begins.
                    at = end < filled ? end + 1 : at + 1;
                } else {
                    String text = new String(buffer, at, end - at, UTF_8);
                    more = !wanted.test(text) || kept.add(new Line(base + at, text));
                    at = Math.min(end + 1, filled);
                }
            }
        }
        return Math.max(start, base + at);
    }

    /** Where the next line break is, or the limit if there is none. */
    private static int lineEnd(byte[] bytes, int from, int limit) {
        int at = from;
        while (at < limit && bytes[at] != '\n') {
            at++;
        }
        return at;
    }
}
