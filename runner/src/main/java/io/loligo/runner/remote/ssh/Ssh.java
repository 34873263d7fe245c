package io.loligo.runner.remote.ssh;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.task.InfrastructureFailure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.auth.pubkey.PublicKeyIdentity;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKey;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.AbstractClientSession;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.kex.KexProposalOption;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.signature.SignatureFactoriesManager;
import org.apache.sshd.core.CoreModuleProperties;

/** The SSH client, shared by all of a process's connections. It takes nothing from ~/.ssh unless a route says so. */
public final class Ssh implements AutoCloseable {
    private static final int MISSED_HEARTBEATS = 8;

    /** A machine that is still booting, or a poor link, can take this long over the handshake. */
    private static final Duration LOGIN_TIMEOUT = Duration.ofMinutes(2);

    private final CompletableFuture<SshClient> client;
    private final Map<SshAddress, ReentrantLock> unlocking = new ConcurrentHashMap<>();

    /** An authenticated session, and its route pinned to the host key and credentials that were used. */
    record Opened(ClientSession session, Route route) {}

    /**
     * A node that answers no heartbeat for {@code silenceLimit} counts as lost. Commands may stay silent for longer.
     */
    public Ssh(Duration silenceLimit) {
        // Loading the cryptography takes half a second, in which the caller can open the store or log in to the cloud.
        this.client = CompletableFuture.supplyAsync(
                () -> startClient(silenceLimit), work -> Background.start("ssh-start", work::run));
    }

    private static SshClient startClient(Duration silenceLimit) {
        SshClient client = SshClient.setUpDefaultClient();
        client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        client.setUserAuthFactories(List.of(new KeysOfTheHandshake()));
        client.setServerKeyVerifier(
                (session, address, key) -> Handshake.of(session).verify(session.getServerKey()));
        client.addSessionListener(new HandshakeStarter());
        Algorithms.setDefaults(client);

        // As with ssh, a host's certificate that is not valid counts as its plain key.
        CoreModuleProperties.ABORT_ON_INVALID_CERTIFICATE.set(client, false);
        CoreModuleProperties.ALLOW_EMPTY_CERTIFICATE_PRINCIPALS.set(client, true);
        CoreModuleProperties.TCP_NODELAY.set(client, true);
        CoreModuleProperties.NIO2_READ_BUFFER_SIZE.set(client, 64 * 1024);
        CoreModuleProperties.WAIT_FOR_SPACE_TIMEOUT.set(client, Duration.ofDays(1));
        CoreModuleProperties.IDLE_TIMEOUT.set(client, Duration.ZERO);
        CoreModuleProperties.HEARTBEAT_INTERVAL.set(client, silenceLimit.dividedBy(MISSED_HEARTBEATS + 1));
        CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(client, MISSED_HEARTBEATS);
        client.start();
        return client;
    }

    /** Tries once with each of the route's credentials. */
    public Connection connect(Route route) throws InterruptedException {
        Opened opened = open(route);
        return new Connection(this, opened.route, opened.session);
    }

    /**
     * Logs in. While a passphrase may be needed, logins to one host run one at a time, so that only the first is
     * refused for lack of it.
     */
    Opened open(Route route) throws InterruptedException {
        if (stillLocked(route).isEmpty()) {
            return logIn(route);
        }
        ReentrantLock turn = unlocking.computeIfAbsent(route.address(), any -> new ReentrantLock());
        turn.lockInterruptibly();
        try {
            return logIn(route);
        } finally {
            turn.unlock();
        }
    }

    private static List<Credential.Locked> stillLocked(Route route) {
        return route.credentials().stream()
                .flatMap(credential -> credential instanceof Credential.Locked key
                                && key.ifUnlocked().isEmpty()
                        ? Stream.of(key)
                        : Stream.empty())
                .toList();
    }

    /**
     * Offers as many keys per connection as the server allows, since OpenSSH 9.8 and later block a client after a few
     * failed connections.
     */
    private Opened logIn(Route route) throws InterruptedException {
        Deque<Credential.Locked> locked = new ArrayDeque<>(stillLocked(route));
        List<OfferedKey> offers = OfferedKey.of(route.credentials());
        Set<String> offered = new HashSet<>();
        Set<String> remarks = new LinkedHashSet<>();
        // Even with no key at all there is one try, as a server may let the user in without any.
        boolean mustTry = locked.isEmpty();
        while (mustTry || !offers.isEmpty() || !locked.isEmpty()) {
            if (mustTry || !offers.isEmpty()) {
                mustTry = false;
                offers.forEach(offer -> offered.add(offer.text()));
                Handshake handshake = new Handshake(route, offers);
                try {
                    return attempt(handshake);
                } catch (Refusal refusal) {
                    offers = refusal.hungUp ? handshake.untried() : List.of();
                    remarks.add(handshake.serverWords());
                }
            } else {
                try {
                    locked.remove().unlock();
                    offers = OfferedKey.of(route.credentials()).stream()
                            .filter(offer -> !offered.contains(offer.text()))
                            .toList();
                } catch (InputException e) {
                    remarks.add(" " + e.getMessage());
                }
            }
        }
        throw new LoginRefused(
                route.address(),
                "Cannot log in as " + route.address() + ": "
                        + (route.credentials().isEmpty()
                                ? "there is no key to try"
                                : "it accepted none of " + route.credentials())
                        + "."
                        + String.join("", remarks)
                        + " Check the user, and give the right key with --key-filename, the SSH agent or the SSH config.");
    }

    private Opened attempt(Handshake handshake) throws InterruptedException, Refusal {
        Route route = handshake.route;
        Optional<Opened> jump =
                route.via().isPresent() ? Optional.of(open(route.via().get())) : Optional.empty();
        Dialer dialer = new Dialer(client.join(), route, jump.map(Opened::session));
        ClientSession session = null;
        try {
            session = dialer.dial(handshake);
            Futures.verified(session.auth(), LOGIN_TIMEOUT);
            session.addCloseFutureListener(closed -> dialer.close());
            return new Opened(session, pinned(handshake, session).through(jump.map(Opened::route)));
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            if (handshake.wrongKey().isPresent()) {
                throw new WrongHostKey(
                        route.address(), HostTrust.plain(handshake.wrongKey().get()), "on record");
            } else if (Words.cause(e)
                    .matches("(?s).*(No more authentication methods|Too many authentication failures).*")) {
                throw new Refusal(Words.cause(e).contains("Too many"));
            }
            InfrastructureFailure failure = dialer.explain(e);
            throw handshake.serverWords().isEmpty()
                    ? failure
                    : new InfrastructureFailure(failure.getMessage() + handshake.serverWords(), e);
        } finally {
            if (session == null || !session.isAuthenticated()) {
                Optional.ofNullable(session).ifPresent(unused -> unused.close(true));
                dialer.close();
            }
        }
    }

    /** Returns the route with the host key that was presented, and only the credentials that were accepted. */
    private static Route pinned(Handshake handshake, ClientSession session) {
        List<String> keys = handshake.accepted().stream()
                .map(offer -> HostTrust.plain(offer.key()))
                .toList();
        Stream<Credential> accepted = handshake.accepted().stream()
                .map(OfferedKey::source)
                .map(source -> source instanceof Credential.InAgent agent
                        ? new Credential.InAgent(agent.socket(), keys, true)
                        : source);
        return handshake
                .route
                .withHostKeys(List.of(HostTrust.plain(session.getServerKey())))
                .withCredentials(Stream.concat(
                                accepted,
                                handshake.route.credentials().stream().filter(Credential.Certificate.class::isInstance))
                        .distinct()
                        .toList());
    }

    @Override
    public void close() {
        client.join().stop();
    }

    /** The server accepted none of the keys that it got. */
    private static final class Refusal extends Exception {
        /** Whether the server ended the connection for too many tries. */
        final boolean hungUp;

        Refusal(boolean hungUp) {
            this.hungUp = hungUp;
        }
    }

    private static final class HandshakeStarter implements SessionListener {
        @Override
        public void sessionCreated(Session created) {
            ClientSession session = (ClientSession) created;
            Handshake handshake = Handshake.of(session);
            session.setUserInteraction(handshake);
            session.setPublicKeyAuthenticationReporter(handshake);
            Algorithms.apply(handshake.route, session);
        }

        /**
         * Sets the name to check a host certificate against. MINA would use the dialled address, an IP address or a
         * relay.
         */
        @Override
        public void sessionNegotiationStart(
                Session created, Map<KexProposalOption, String> own, Map<KexProposalOption, String> servers) {
            AbstractClientSession session = (AbstractClientSession) created;
            Route route = Handshake.of(session).route;
            session.setConnectAddress(InetSocketAddress.createUnresolved(
                    route.trust().name(), route.address().port()));
        }
    }

    /** Offers the handshake's keys in order. By default, MINA would offer all of the agent's keys first. */
    private static final class KeysOfTheHandshake extends UserAuthPublicKeyFactory {
        @Override
        public UserAuthPublicKey createUserAuth(ClientSession session) {
            Handshake handshake = Handshake.of(session);
            return new UserAuthPublicKey(Algorithms.signatures(
                    session.getFactoryManager().getSignatureFactories(),
                    handshake.route.options().setting("pubkeyacceptedalgorithms"))) {
                @Override
                protected Iterator<PublicKeyIdentity> createPublicKeyIterator(
                        ClientSession same, SignatureFactoriesManager algorithms) {
                    return handshake.identities(algorithms);
                }
            };
        }
    }
}
