package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/**
 * Masks output line by line, so that a secret is found even if it is split between writes. For a very long line, only
 * the end is buffered.
 */
final class RedactingStream extends OutputStream {
    private static final int MAX_HELD = 64 * 1024;

    /** A file counts as binary if this many of its first bytes include a zero. */
    private static final int BINARY_SAMPLE = 8000;

    private final Redactor redactor;
    private final OutputStream sink;
    private boolean sampling;
    private boolean binary;
    private byte[] held = new byte[0];
    private int size;

    RedactingStream(Redactor redactor, OutputStream sink, boolean mayBeBinary) {
        this.redactor = redactor;
        this.sink = sink;
        this.sampling = mayBeBinary;
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
        if (sampling) {
            hold(bytes, offset, offset + length);
            if (size >= BINARY_SAMPLE) {
                endSampling();
            }
        } else {
            mask(bytes, offset, length);
        }
    }

    /** Decides whether the file is binary, and then masks the bytes that were held for that decision. */
    private void endSampling() throws IOException {
        byte[] start = held;
        int length = size;
        int sampled = Math.min(length, BINARY_SAMPLE);
        binary = ByteArrays.indexOf('\0', start, 0, sampled) < sampled;
        sampling = false;
        held = new byte[0];
        size = 0;
        mask(start, 0, length);
    }

    private void mask(byte[] bytes, int offset, int length) throws IOException {
        int end = offset + length;
        if (binary && !redactor.knowsValues()) {
            // URLs are not looked for in binary data, so there is nothing to find.
            sink.write(bytes, offset, length);
            return;
        }
        int afterLastLine = end;
        while (afterLastLine > offset && bytes[afterLastLine - 1] != '\n') {
            afterLastLine--;
        }
        if (afterLastLine > offset && size == 0) {
            pass(bytes, offset, afterLastLine, afterLastLine);
        } else if (afterLastLine > offset) {
            hold(bytes, offset, afterLastLine);
            pass(held, 0, size, size);
            size = 0;
        }
        hold(bytes, afterLastLine, end);
        if (size > MAX_HELD && size > 2 * redactor.reach()) {
            passStartOfLongLine();
        }
    }

    private void passStartOfLongLine() throws IOException {
        int cut = size - redactor.reach();
        // Do not cut inside a URL, or the next pass would not recognise the rest as part of one.
        int url = new String(held, 0, size, ISO_8859_1).lastIndexOf("://", cut);
        int passed = pass(
                held,
                0,
                size,
                url > cut - UrlCredentials.LONGEST_URL && url > "https".length() ? url - "https".length() : cut);
        System.arraycopy(held, passed, held, 0, size - passed);
        size -= passed;
    }

    private void hold(byte[] bytes, int from, int to) {
        if (size + to - from > held.length) {
            held = Arrays.copyOf(held, Math.max(size + to - from, 2 * held.length));
        }
        System.arraycopy(bytes, from, held, size, to - from);
        size += to - from;
    }

    /**
     * Masks and writes the bytes up to {@code cut}, or to the end of a secret that spans it. Returns where it stopped.
     */
    @CanIgnoreReturnValue
    private int pass(byte[] bytes, int from, int to, int cut) throws IOException {
        int done = from;
        for (Span span : redactor.find(bytes, from, to, !binary)) {
            if (from + span.start() < cut) {
                sink.write(bytes, done, from + span.start() - done);
                sink.write((binary ? "*".repeat(span.end() - span.start()) : Redactor.MASK).getBytes(UTF_8));
                done = from + span.end();
            }
        }
        if (done < cut) {
            sink.write(bytes, done, cut - done);
        }
        return Math.max(done, cut);
    }

    @Override
    public synchronized void close() throws IOException {
        try (sink) {
            if (sampling) {
                endSampling();
            }
            if (size > 0) {
                pass(held, 0, size, size);
                size = 0;
            }
        }
    }
}
