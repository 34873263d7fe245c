package io.loligo.provisioner.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

/** An output stream that passes each line of text to a consumer. Very long lines are truncated. */
public final class Lines extends OutputStream {
    private static final int LONGEST = 64 * 1024;

    private final Consumer<String> lines;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    public Lines(Consumer<String> lines) {
        this.lines = lines;
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        int start = offset;
        for (int at = offset; at < offset + length; at++) {
            if (bytes[at] == '\n') {
                keep(bytes, start, at);
                endLine();
                start = at + 1;
            }
        }
        keep(bytes, start, offset + length);
    }

    private void keep(byte[] bytes, int from, int to) {
        line.write(bytes, from, Math.min(to - from, LONGEST - line.size()));
    }

    private void endLine() {
        lines.accept(line.toString(UTF_8));
        line.reset();
    }

    @Override
    public void close() {
        if (line.size() > 0) {
            endLine();
        }
    }
}
