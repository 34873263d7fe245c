package io.loligo.runner.task;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Keeps the last lines that a command printed, on standard output or standard error. */
public final class OutputTail {
    private static final int BYTES = 4096;
    private static final int LINES = 20;

    private final byte[] last = new byte[BYTES];
    private int size;
    private boolean cut;

    /** Returns a stream that writes to {@code sink}, and also records the bytes in this tail. */
    public OutputStream watching(OutputStream sink) {
        return new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                remember(bytes, offset, length);
                sink.write(bytes, offset, length);
            }

            @Override
            public void close() throws IOException {
                sink.close();
            }
        };
    }

    private synchronized void remember(byte[] bytes, int offset, int length) {
        int taken = Math.min(length, BYTES);
        int kept = Math.min(size, BYTES - taken);
        System.arraycopy(last, size - kept, last, 0, kept);
        System.arraycopy(bytes, offset + length - taken, last, kept, taken);
        cut |= size + length > BYTES;
        size = kept + taken;
    }

    public synchronized String text() {
        String kept = new String(last, 0, size, UTF_8).replace('\0', '\uFFFD');
        // Drop a truncated first line: it may start with the end of a secret, which masking would not recognise.
        List<String> lines = (cut ? kept.replaceFirst("^.*\\R(?=.|\\R)|^\\S*", "") : kept)
                .lines()
                .toList();
        return String.join("\n", lines.subList(Math.max(0, lines.size() - LINES), lines.size()));
    }
}
