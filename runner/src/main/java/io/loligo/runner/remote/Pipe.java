package io.loligo.runner.remote;

import io.loligo.runner.remote.ssh.RemoteProcess;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;

/**
 * Hands bytes from the network's thread to a reader, holding only a few megabytes. The JDK's pipes poll, and are slow.
 */
final class Pipe {
    private static final byte[] END = new byte[0];
    private static final int MAX_CHUNKS = 128;

    private final BlockingQueue<byte[]> chunks = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(MAX_CHUNKS);
    private volatile boolean abandoned;

    OutputStream sink() {
        return new OutputStream() {
            @Override
            public void write(int b) {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                if (length > 0 && !abandoned) {
                    room.acquireUninterruptibly();
                    chunks.add(Arrays.copyOfRange(bytes, offset, offset + length));
                }
            }

            @Override
            public void close() {
                chunks.add(END);
            }
        };
    }

    /** Ends the stream when the command ends, since a daemon that it left behind may keep the output open for ever. */
    void closeAfter(RemoteProcess process) throws InterruptedException {
        process.await();
        chunks.add(END);
    }

    /** The caller must close this stream. After that, the writer's bytes are dropped. */
    InputStream source() {
        return new InputStream() {
            private ByteBuffer current = ByteBuffer.allocate(0);
            private boolean ended;

            @Override
            public int read() throws IOException {
                return fill() ? current.get() & 0xff : -1;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                if (length == 0 || !fill()) {
                    return length == 0 ? 0 : -1;
                }
                int taken = Math.min(length, current.remaining());
                current.get(bytes, offset, taken);
                return taken;
            }

            private boolean fill() throws IOException {
                try {
                    if (!current.hasRemaining() && !ended) {
                        current = ByteBuffer.wrap(chunks.take());
                        ended = !current.hasRemaining();
                        room.release();
                    }
                    return !ended;
                } catch (InterruptedException e) {
                    throw new InterruptedIOException();
                }
            }

            @Override
            public void close() {
                abandoned = true;
                room.release(MAX_CHUNKS);
            }
        };
    }
}
