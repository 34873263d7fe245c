package io.loligo.provisioner.system;

import io.loligo.facets.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP response body as a stream with a read timeout. The JDK's stream has none, and in Java 17 ignores interrupts.
 */
final class BodyStream extends InputStream implements Flow.Subscriber<List<ByteBuffer>> {
    private final Duration silence;
    private final BlockingQueue<Optional<List<ByteBuffer>>> arrived = new LinkedBlockingQueue<>();
    private final Deque<ByteBuffer> unread = new ArrayDeque<>();
    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
    private volatile @Nullable Throwable failure;
    private boolean ended;

    BodyStream(Duration silence) {
        this.silence = silence;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        while (unread.isEmpty() && !ended) {
            Optional<List<ByteBuffer>> next = take();
            ended = next.isEmpty();
            next.ifPresent(
                    buffers -> buffers.stream().filter(ByteBuffer::hasRemaining).forEach(unread::add));
            subscription.join().request(1);
        }
        if (unread.isEmpty()) {
            if (failure != null) {
                throw new IOException(failure);
            }
            return -1;
        }
        int taken = Math.min(length, unread.element().remaining());
        if (!unread.element().get(bytes, offset, taken).hasRemaining()) {
            unread.remove();
        }
        return taken;
    }

    private Optional<List<ByteBuffer>> take() throws IOException {
        try {
            return Optional.ofNullable(arrived.poll(silence.toMillis(), TimeUnit.MILLISECONDS))
                    .orElseThrow(() -> new IOException("no data arrived for " + Words.duration(silence)));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    @Override
    public void onSubscribe(Flow.Subscription source) {
        subscription.complete(source);
        source.request(4);
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        arrived.add(Optional.of(buffers));
    }

    @Override
    public void onError(Throwable cause) {
        failure = cause;
        onComplete();
    }

    @Override
    public void onComplete() {
        arrived.add(Optional.empty());
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
    public void close() {
        subscription.thenAccept(Flow.Subscription::cancel);
    }
}
