package io.loligo.runner.remote.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes the line in which a shell announces its process id out of its error stream. */
final class PidFilter extends OutputStream {
    static final String MARK = "loligo-session:";
    /** Start-up files may print before it, and need not end their line. */
    private static final Pattern ANNOUNCEMENT = Pattern.compile("(?s)(.*)" + MARK + "([0-9]+)\r?\n");

    private static final int LONGEST_LINE = 4096;

    private final OutputStream sink;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final CountDownLatch settled = new CountDownLatch(1);
    private volatile @Nullable String pid;

    PidFilter(OutputStream sink) {
        this.sink = sink;
    }

    /** Empty if the stream ended without it. */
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
            line.write(bytes[at]);
            if (bytes[at++] == '\n' || line.size() > LONGEST_LINE) {
                endLine();
            }
        }
        sink.write(bytes, at, offset + length - at);
    }

    private void endLine() throws IOException {
        String text = line.toString(ISO_8859_1);
        line.reset();
        Matcher announcement = ANNOUNCEMENT.matcher(text);
        if (announcement.matches()) {
            text = announcement.group(1);
            pid = announcement.group(2);
            settled.countDown();
        }
        sink.write(text.getBytes(ISO_8859_1));
    }

    @Override
    public void close() throws IOException {
        settled.countDown();
        try (sink) {
            if (line.size() > 0) {
                endLine();
            }
        }
    }
}
