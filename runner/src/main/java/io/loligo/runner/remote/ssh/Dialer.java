package io.loligo.runner.remote.ssh;

import com.google.common.base.Throwables;
import io.loligo.facets.Words;
import io.loligo.runner.task.InfrastructureFailure;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelDirectTcpip;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.AttributeRepository;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.exception.SshChannelOpenException;
import org.apache.sshd.common.util.net.SshdSocketAddress;

/** Opens connections to one SSH server: directly, through a jump host or through a proxy command. */
final class Dialer implements AutoCloseable {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(20);

    private final SshClient client;
    private final Route route;
    private final Optional<ClientSession> jump;
    private volatile Optional<ProxyProcess> proxy = Optional.empty();

    /** Takes ownership of the jump host's session, and closes it in {@link #close}. */
    Dialer(SshClient client, Route route, Optional<ClientSession> jump) {
        this.client = client;
        this.route = route;
        this.jump = jump;
    }

    /** Tries each address of the host in turn. */
    ClientSession dial(Handshake handshake) throws IOException, InterruptedException {
        List<InetSocketAddress> places = places();
        List<String> failures = new ArrayList<>();
        SocketAddress source = route.options()
                .setting("bindaddress")
                .filter(any -> jump.isEmpty() && proxy.isEmpty())
                .map(address -> new InetSocketAddress(address, 0))
                .orElse(null);
        for (InetSocketAddress place : places) {
            try {
                return Futures.verified(
                                client.connect(
                                        route.address().user(),
                                        place,
                                        AttributeRepository.ofKeyValuePair(Handshake.KEY, handshake),
                                        source),
                                route.options().connectTimeout().orElse(CONNECT_TIMEOUT))
                        .getSession();
            } catch (IOException e) {
                failures.add(Words.cause(e) + (places.size() > 1 ? " at " + place.getHostString() : ""));
            }
        }
        throw new IOException(String.join("; ", failures));
    }

    private List<InetSocketAddress> places() throws IOException {
        if (jump.isPresent()) {
            return List.of(jump.get()
                    .startLocalPortForwarding(new SshdSocketAddress("127.0.0.1", 0), target())
                    .toInetSocketAddress());
        } else if (route.options().proxy().isPresent()) {
            proxy.ifPresent(ProxyProcess::close);
            proxy = Optional.of(new ProxyProcess(route.options().proxy().get()));
            return List.of(proxy.get().address());
        }
        String family = route.options().setting("addressfamily").orElse("any");
        List<InetSocketAddress> places = new ArrayList<>();
        for (InetAddress address : InetAddress.getAllByName(route.address().host())) {
            if (!family.equals(address instanceof Inet4Address ? "inet6" : "inet")) {
                // Pass the IP address, since MINA would resolve a name again and use only its first address.
                places.add(new InetSocketAddress(
                        InetAddress.getByName(address.getHostAddress()),
                        route.address().port()));
            }
        }
        if (places.isEmpty()) {
            throw new UnknownHostException("no address of the AddressFamily " + family);
        }
        return places;
    }

    private SshdSocketAddress target() {
        return new SshdSocketAddress(route.address().host(), route.address().port());
    }

    /**
     * Explains a failed connection. A proxy or jump host just disconnects, so the cause is taken from the proxy's
     * standard error, or from a second request to the jump host.
     */
    InfrastructureFailure explain(Exception failure) throws InterruptedException {
        String start = "Cannot reach " + route.address();
        if (failure instanceof UnknownHostException) {
            String message = start + ": the host name is unknown.";
            return Words.cause(failure).contains("Temporary")
                            && route.address().host().contains(".")
                            && !route.address().host().endsWith(".invalid")
                    ? new InfrastructureFailure(message, failure)
                    : new CannotEverLogIn(message);
        } else if (Words.cause(failure).contains("Unable to negotiate")) {
            return new CannotEverLogIn(
                    start + ": " + Words.cause(failure) + ". Allow one of the server's algorithms in the SSH config.");
        } else if (proxy.isPresent()) {
            String message = start + " through the ProxyCommand: "
                    + StringUtils.defaultIfEmpty(proxy.get().errorMessage(), Words.cause(failure))
                            .replaceAll("\\.$", "")
                    + ".";
            return proxy.get().couldNotStart()
                    ? new CannotEverLogIn(message)
                    : new InfrastructureFailure(message, failure);
        } else if (jump.isPresent()) {
            return explainJump(start + " through " + route.via().orElseThrow().address() + ": ", failure);
        }
        return new InfrastructureFailure(start + ": " + Words.cause(failure) + ".", failure);
    }

    private InfrastructureFailure explainJump(String start, Exception failure) throws InterruptedException {
        try (ChannelDirectTcpip channel =
                jump.orElseThrow().createDirectTcpipChannel(new SshdSocketAddress("127.0.0.1", 0), target())) {
            Futures.verified(channel.open(), CONNECT_TIMEOUT);
            return new InfrastructureFailure(start + Words.cause(failure) + ".", failure);
        } catch (IOException e) {
            return Throwables.getRootCause(e) instanceof SshChannelOpenException refusal
                            && refusal.getReasonCode() == SshConstants.SSH_OPEN_ADMINISTRATIVELY_PROHIBITED
                    ? new CannotEverLogIn(
                            start
                                    + "the jump host does not allow forwarding. Use a ProxyCommand, such as 'ssh JUMP nc %h %p'.")
                    : new InfrastructureFailure(start + Words.cause(e) + ".", failure);
        }
    }

    @Override
    public void close() {
        jump.ifPresent(session -> session.close(true));
        proxy.ifPresent(ProxyProcess::close);
    }
}
