package io.loligo.runner.remote.ssh;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Optional;
import org.apache.sshd.client.channel.ChannelDirectTcpip;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.exception.SshChannelOpenException;
import org.apache.sshd.common.util.net.SshdSocketAddress;

/** Carries one TCP connection from this machine's loopback, through SSH, to a port that the server can reach. */
final class PortForward {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private PortForward() {}

    /**
     * Connects to the remote port first, so that a closed port throws here instead of dropping the client later.
     *
     * @return the local address to connect to; empty if the server does not allow forwarding
     */
    static Optional<InetSocketAddress> open(ClientSession session, String host, int port)
            throws IOException, InterruptedException {
        ChannelDirectTcpip channel;
        try {
            channel = session.createDirectTcpipChannel(
                    new SshdSocketAddress("127.0.0.1", 0), new SshdSocketAddress(host, port));
            Futures.verified(channel.open(), TIMEOUT);
        } catch (IOException | IllegalStateException e) {
            if (Throwables.getRootCause(e) instanceof SshChannelOpenException refusal
                    && refusal.getReasonCode() != SshConstants.SSH_OPEN_CONNECT_FAILED) {
                return Optional.empty();
            }
            throw new IOException(Words.cause(e), e);
        }
        try {
            ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
            listener.setSoTimeout((int) TIMEOUT.toMillis());
            inBackground(() -> carry(listener, channel));
            return Optional.of(new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort()));
        } catch (IOException e) {
            channel.close(true);
            throw e;
        }
    }

    /** Relays both directions independently, since a client may stop writing and still wait for the answer. */
    private static void carry(ServerSocket listener, ChannelDirectTcpip channel) {
        try (Socket client = acceptOne(listener)) {
            client.setTcpNoDelay(true);
            Thread sender = inBackground(() -> send(client, channel));
            channel.getInvertedOut().transferTo(client.getOutputStream());
            client.shutdownOutput();
            Uninterruptibles.joinUninterruptibly(sender, TIMEOUT);
        } catch (IOException e) {
            // One side has disconnected. Closing the other side passes that on.
        } finally {
            channel.close(false);
        }
    }

    private static Socket acceptOne(ServerSocket listener) throws IOException {
        try (listener) {
            return listener.accept();
        }
    }

    private static void send(Socket client, ChannelDirectTcpip channel) {
        byte[] buffer = new byte[1 << 15];
        try (OutputStream out = channel.getInvertedIn()) {
            InputStream in = client.getInputStream();
            for (int length = in.read(buffer); length >= 0; length = in.read(buffer)) {
                out.write(buffer, 0, length);
                out.flush();
            }
        } catch (IOException e) {
            channel.close(true);
        }
    }

    private static Thread inBackground(Runnable work) {
        Thread thread = new Thread(work, "port forward");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
