package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.runner.secrets.ByteArrays;
import java.io.OutputStream;
import java.util.Arrays;
import org.apache.commons.io.output.UnsynchronizedByteArrayOutputStream;

/** Splits a command's output into log lines. It buffers only an unfinished line, up to a fixed length. */
final class LineSplitter extends OutputStream {
    /** Longer lines are split over several lines of the log. */
    static final int LONGEST_LINE = 64 * 1024;

    private final JobLog log;
    private final String afterTime;
    private final UnsynchronizedByteArrayOutputStream unfinished =
            UnsynchronizedByteArrayOutputStream.builder().setBufferSize(128).get();
    private byte[] batch = new byte[0];
    private int batched;

    LineSplitter(JobLog log, String source) {
        this.log = log;
        this.afterTime = JobLog.afterTime("INFO", source);
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
        byte[] prefix = prefix();
        int start = offset;
        int end = offset + length;
        while (start < end) {
            int limit = Math.min(end, start + Math.max(0, LONGEST_LINE - unfinished.size()));
            int at = ByteArrays.indexOf('\n', bytes, start, limit);
            // Avoid splitting a UTF-8 character. Binary output is split after at most three more bytes.
            for (int extra = 0; at < end && extra < 3 && (bytes[at] & 0xc0) == 0x80; extra++) {
                at++;
            }
            if (at == end && unfinished.size() < LONGEST_LINE + 3) {
                unfinished.write(bytes, start, at - start);
                break;
            }
            addLine(prefix, bytes, start, at - start);
            start = at < end && bytes[at] == '\n' ? at + 1 : at;
        }
        flushBatch();
    }

    private byte[] prefix() {
        return JobLog.now().concat(afterTime).getBytes(UTF_8);
    }

    private void addLine(byte[] prefix, byte[] bytes, int offset, int length) {
        int needed = batched + prefix.length + unfinished.size() + length + 1;
        if (needed > batch.length) {
            batch = Arrays.copyOf(batch, Math.max(needed, batch.length * 2));
        }
        add(prefix, 0, prefix.length);
        if (unfinished.size() > 0) {
            add(unfinished.toByteArray(), 0, unfinished.size());
            unfinished.reset();
        }
        add(bytes, offset, length);
        batch[batched++] = '\n';
    }

    private void add(byte[] bytes, int offset, int length) {
        System.arraycopy(bytes, offset, batch, batched, length);
        batched += length;
    }

    private void flushBatch() {
        if (batched > 0) {
            log.append(batch, batched);
            batched = 0;
        }
    }

    @Override
    public synchronized void close() {
        if (unfinished.size() > 0) {
            addLine(prefix(), batch, 0, 0);
            flushBatch();
        }
    }
}
