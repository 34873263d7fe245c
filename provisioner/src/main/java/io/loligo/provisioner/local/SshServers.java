package io.loligo.provisioner.local;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionContext;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.ServerBuilder;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.forward.RejectAllForwardingFilter;
import org.jspecify.annotations.Nullable;

/**
 * The SSH servers of all instances. They share one server and its threads, and are told apart by the address that a
 * client connects to.
 */
final class SshServers {
    private final Acceptor server =
            (Acceptor) ServerBuilder.builder().factory(Acceptor::new).build();
    private final Map<SocketAddress, Instance> byAddress = new ConcurrentHashMap<>();
    private int bound;

    SshServers(ExecutorService threads) throws IOException {
        server.setHost("127.0.0.1");
        server.setKeyPairProvider(session ->
                instance(session).map(instance -> List.of(instance.hostKey)).orElse(List.of()));
        // The local cloud runs without Java's optimising compiler, which AES-GCM needs to be fast.
        server.setCipherFactories(server.getCipherFactories().stream()
                .filter(cipher -> !cipher.getName().contains("gcm"))
                .toList());
        server.setUserAuthFactories(List.of(UserAuthPublicKeyFactory.INSTANCE));
        server.setPublickeyAuthenticator((user, key, session) -> instance(session)
                .filter(instance -> instance.admits(publicText(key)))
                .isPresent());
        server.setCommandFactory(
                (channel, command) -> new ShellCommand(required(channel.getSession()), Optional.of(command), threads));
        server.setShellFactory(channel -> new ShellCommand(required(channel.getSession()), Optional.empty(), threads));
        server.setChannelFactories(List.of(new ChannelSessionFactory() {
            @Override
            public Channel createChannel(Session session) {
                return new StatusFirstChannel();
            }
        }));
        server.setForwardingFilter(RejectAllForwardingFilter.INSTANCE);
        CoreModuleProperties.TCP_NODELAY.set(server, true);
        CoreModuleProperties.IDLE_TIMEOUT.set(server, Duration.ZERO);
        CoreModuleProperties.NIO2_READ_TIMEOUT.set(server, Duration.ZERO);
        server.start();
    }

    static KeyPair newHostKey() {
        try {
            return KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Ed25519 is missing from this build", e);
        }
    }

    static String publicText(PublicKey key) {
        return PublicKeyEntry.toString(key);
    }

    /** Creates an instance on a loopback address of its own, so that daemons on several nodes can use the same port. */
    synchronized Instance listen(Function<InetSocketAddress, Instance> make) throws IOException {
        int number = bound++ % (250 * 250);
        Instance instance = make.apply(server.bind("127.76." + (1 + number / 250) + "." + (1 + number % 250)));
        byAddress.put(instance.address, instance);
        return instance;
    }

    synchronized void stop(Instance instance) {
        if (byAddress.remove(instance.address) != null) {
            server.unbind(instance.address);
        }
        server.getActiveSessions().stream()
                .filter(session -> instance.address.equals(session.getLocalAddress()))
                .forEach(session -> session.close(true));
    }

    void close() throws IOException {
        server.stop(true);
    }

    private Optional<Instance> instance(@Nullable SessionContext session) {
        return Optional.ofNullable(session).map(known -> byAddress.get(known.getLocalAddress()));
    }

    private Instance required(SessionContext session) throws IOException {
        return instance(session).orElseThrow(() -> new IOException("The instance was deleted"));
    }

    /**
     * Sends the exit status before EOF. MINA sends EOF first, and OpenSSH may then close the channel without ever
     * getting the status.
     */
    private static final class StatusFirstChannel extends ChannelSession {
        @Override
        protected void closeShell(int status, boolean immediately) throws IOException {
            if (!isClosing()) {
                sendExitStatus(status);
            }
            super.closeShell(status, immediately);
        }
    }

    /** Binds additional addresses. MINA's server listens on only one unless a subclass uses its protected acceptor. */
    private static final class Acceptor extends SshServer {
        InetSocketAddress bind(String host) throws IOException {
            Set<SocketAddress> before = new HashSet<>(acceptor.getBoundAddresses());
            acceptor.bind(new InetSocketAddress(host, 0));
            return (InetSocketAddress) acceptor.getBoundAddresses().stream()
                    .filter(address -> !before.contains(address))
                    .findFirst()
                    .orElseThrow();
        }

        void unbind(SocketAddress address) {
            acceptor.unbind(address);
        }
    }
}
