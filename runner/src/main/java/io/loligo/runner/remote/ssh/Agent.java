package io.loligo.runner.remote.ssh;

import com.google.common.collect.Streams;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.sshd.agent.common.AbstractAgentProxy;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;

/**
 * A client for the user's SSH agent. It uses the JDK's Unix sockets, since MINA's client needs a native library. The
 * agent is never forwarded.
 */
final class Agent extends AbstractAgentProxy {
    /** The agent's timeout, long enough for the user to confirm a key or touch a hardware token. */
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private static final int LONGEST_REPLY = 256 * 1024;

    private final Path socket;

    Agent(Path socket) {
        super(null);
        this.socket = socket;
    }

    /** Returns the agent's keys, or an empty list if the agent does not answer. */
    List<PublicKey> keys() {
        try {
            return Streams.stream(getIdentities()).map(Map.Entry::getKey).toList();
        } catch (IOException e) {
            return List.of();
        }
    }

    /** Whether an agent with keys listens at this socket. False for a stale socket. */
    static boolean holdsKeys(Path socket) {
        return !new Agent(socket).keys().isEmpty();
    }

    @Override
    protected Buffer request(Buffer request) throws IOException {
        FutureTask<byte[]> exchange = new FutureTask<>(() -> exchange(request.getCompactData()));
        new Thread(exchange).start();
        try {
            return new ByteArrayBuffer(exchange.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException("the SSH agent did not answer", e);
        } finally {
            exchange.cancel(true);
        }
    }

    private byte[] exchange(byte[] request) throws IOException {
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            Channels.newOutputStream(channel).write(request);
            DataInputStream reply = new DataInputStream(Channels.newInputStream(channel));
            return reply.readNBytes(Math.min(reply.readInt(), LONGEST_REPLY));
        }
    }

    @Override
    public boolean isOpen() {
        return true;
    }
}
