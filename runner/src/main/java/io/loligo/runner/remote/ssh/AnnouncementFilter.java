package io.loligo.runner.remote.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Filters a command's output stream. It removes the line in which the shell announces its process id, and anything that
 * start-up files printed before it. If that line never comes, the output is passed on, since it explains why.
 */
final class AnnouncementFilter extends OutputStream {
    static final String MARK = "loligo-session:";

    /** Not anchored to the start of a line, since output from start-up files may lack a final newline. */
    private static final Pattern ANNOUNCEMENT = Pattern.compile(MARK + "([0-9]+)\r?\n$");

    private static final int MAX_KEPT = 8192;

    private final OutputStream sink;
    private final StringBuilder before = new StringBuilder();
    private final CountDownLatch settled = new CountDownLatch(1);
    private volatile @Nullable String pid;

    AnnouncementFilter(OutputStream sink) {
        this.sink = sink;
    }

    /** Waits for the process id. Returns empty if the stream ended without it. */
    Optional<String> await() throws InterruptedException {
        settled.await();
        return Optional.ofNullable(pid);
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        int at = offset;
        while (pid == null && at < offset + length) {
            before.append((char) (bytes[at] & 0xff));
            if (bytes[at++] == '\n') {
                endLine();
            }
            if (before.length() > MAX_KEPT) {
                before.delete(0, MAX_KEPT / 2);
            }
        }
        if (at < offset + length) {
            sink.write(bytes, at, offset + length - at);
        }
    }

    private void endLine() {
        Matcher announcement = ANNOUNCEMENT.matcher(before);
        if (announcement.find(Math.max(0, before.lastIndexOf(MARK)))) {
            pid = announcement.group(1);
            before.setLength(0);
            settled.countDown();
        }
    }

    @Override
    public void close() throws IOException {
        settled.countDown();
        try (sink) {
            if (!before.isEmpty()) {
                sink.write(before.toString().getBytes(ISO_8859_1));
                before.setLength(0);
            }
        }
    }
}
