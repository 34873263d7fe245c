package io.loligo.runner.remote.ssh;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.apache.sshd.agent.SshAgent;
import org.apache.sshd.agent.SshAgentFactory;
import org.apache.sshd.agent.SshAgentServer;
import org.apache.sshd.agent.common.AbstractAgentProxy;
import org.apache.sshd.common.FactoryManager;
import org.apache.sshd.common.channel.ChannelFactory;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.jspecify.annotations.Nullable;

/** The user's SSH agent, over the JDK's Unix sockets: MINA's own client needs a native library. It is never forwarded. */
final class Agent extends AbstractAgentProxy {
    /** Long enough to confirm a key, or to touch a token. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static final int LONGEST_REPLY = 256 * 1024;

    private final Path socket;

    private Agent(Path socket) {
        super(null);
        this.socket = socket;
    }

    static SshAgentFactory factory(Function<Session, Credential> chosen) {
        return new SshAgentFactory() {
            @Override
            public List<ChannelFactory> getChannelForwardingFactories(FactoryManager manager) {
                return List.of();
            }

            @Override
            public @Nullable SshAgent createClient(Session session, FactoryManager manager) {
                return chosen.apply(session) instanceof Credential.InAgent agent ? new Agent(agent.socket()) : null;
            }

            @Override
            public SshAgentServer createServer(ConnectionService service) throws IOException {
                throw new IOException("Loligo does not forward the agent");
            }
        };
    }

    /** A socket that an agent has left behind holds none. */
    static boolean holdsKeys(Path socket) {
        try (Agent agent = new Agent(socket)) {
            return agent.getIdentities().iterator().hasNext();
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    protected Buffer request(Buffer request) throws IOException {
        FutureTask<byte[]> exchange = new FutureTask<>(() -> exchange(request.getCompactData()));
        new Thread(exchange).start();
        try {
            return new ByteArrayBuffer(exchange.get(PATIENCE.toSeconds(), TimeUnit.SECONDS));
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
