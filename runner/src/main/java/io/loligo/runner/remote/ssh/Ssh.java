package io.loligo.runner.remote.ssh;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.task.InfrastructureFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.AttributeRepository;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.cipher.Cipher;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.kex.KeyExchangeFactory;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.signature.Signature;
import org.apache.sshd.common.util.net.SshdSocketAddress;
import org.apache.sshd.core.CoreModuleProperties;

/** The SSH client, shared by all of a process's connections. It takes nothing from ~/.ssh unless a route says so. */
public final class Ssh implements AutoCloseable {

    private static final int MISSED_HEARTBEATS = 8;
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(20);
    /** A machine that is still booting, or a poor link, can take this long over the handshake. */
    private static final Duration LOGIN_TIMEOUT = Duration.ofMinutes(2);

    private static final AttributeRepository.AttributeKey<Handshake> HANDSHAKE =
            new AttributeRepository.AttributeKey<>();

    private final SshClient client = SshClient.setUpDefaultClient();

    /** The route is pinned. */
    record Opened(ClientSession session, Route route) {}

    private record Handshake(Route route, Credential credential, AtomicReference<String> shown) {
        boolean accepts(String key) {
            return route.hostKeys().isEmpty() || route.hostKeys().contains(key);
        }
    }

    /** A node that answers no heartbeat for that long is lost. A command that prints nothing is not affected. */
    public Ssh(Duration silenceLimit) {
        client.setAgentFactory(Agent.factory(session -> handshake((ClientSession) session).credential));
        client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        client.setUserAuthFactories(List.of(UserAuthPublicKeyFactory.INSTANCE));
        client.setServerKeyVerifier((session, address, key) -> {
            Handshake handshake = handshake(session);
            String shown = PublicKeyEntry.toString(key);
            handshake.shown.set(shown);
            return handshake.accepts(shown);
        });
        client.addSessionListener(new SessionListener() {
            @Override
            public void sessionCreated(Session session) {
                preferKnownKeyTypes((ClientSession) session);
            }
        });
        // AES-GCM streams twice as fast as MINA's first choice.
        List<NamedFactory<Cipher>> ciphers = new ArrayList<>(client.getCipherFactories());
        ciphers.sort(Comparator.comparing(cipher -> !cipher.getName().contains("gcm")));
        client.setCipherFactories(ciphers);
        CipherWarmUp.startOnce();
        // MINA's first choice costs 40 ms of processor time a login. ML-KEM, which comes next, is far cheaper.
        List<KeyExchangeFactory> exchanges = new ArrayList<>(client.getKeyExchangeFactories());
        exchanges.sort(Comparator.comparing(exchange -> exchange.getName().startsWith("sntrup")));
        client.setKeyExchangeFactories(exchanges);
        CoreModuleProperties.TCP_NODELAY.set(client, true);
        CoreModuleProperties.NIO2_READ_BUFFER_SIZE.set(client, 64 * 1024);
        CoreModuleProperties.WAIT_FOR_SPACE_TIMEOUT.set(client, Duration.ofDays(1));
        CoreModuleProperties.IDLE_TIMEOUT.set(client, Duration.ZERO);
        CoreModuleProperties.HEARTBEAT_INTERVAL.set(client, silenceLimit.dividedBy(MISSED_HEARTBEATS + 1));
        CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(client, MISSED_HEARTBEATS);
        client.start();
    }

    /** One try with each of the route's credentials. */
    public Connection connect(Route route) throws InterruptedException {
        Opened opened = open(route);
        return new Connection(this, opened.route, opened.session);
    }

    /** Each credential gets a connection of its own, since a server hangs up after a few wrong keys. */
    Opened open(Route route) throws InterruptedException {
        List<String> locked = new ArrayList<>();
        for (Credential offered : route.credentials()) {
            try {
                Optional<Opened> opened =
                        logIn(route, offered instanceof Credential.Locked key ? key.unlock() : offered);
                if (opened.isPresent()) {
                    return opened.get();
                }
            } catch (InputException e) {
                locked.add(" " + e.getMessage());
            }
        }
        throw new LoginRefused("Cannot log in as " + route.address() + ": "
                + (route.credentials().isEmpty()
                        ? "there is no key to try"
                        : "it accepted none of " + route.credentials())
                + "." + String.join("", locked)
                + " Check the user, and give the right key with --key-filename, the SSH agent or the SSH config.");
    }

    /** Empty if the credential is refused. */
    private Optional<Opened> logIn(Route route, Credential credential) throws InterruptedException {
        Optional<Opened> jump =
                route.via().isPresent() ? Optional.of(open(route.via().get())) : Optional.empty();
        Handshake handshake = new Handshake(route, credential, new AtomicReference<>());
        ClientSession session = null;
        try {
            SshdSocketAddress place = new SshdSocketAddress(
                    route.address().host(), route.address().port());
            if (jump.isPresent()) {
                place = jump.get().session.startLocalPortForwarding(new SshdSocketAddress("127.0.0.1", 0), place);
            }
            session = Futures.verified(
                            client.connect(
                                    route.address().user(),
                                    place.getHostName(),
                                    place.getPort(),
                                    AttributeRepository.ofKeyValuePair(HANDSHAKE, handshake)),
                            CONNECT_TIMEOUT)
                    .getSession();
            session.addCloseFutureListener(closed -> jump.ifPresent(hop -> hop.session.close(true)));
            if (credential instanceof Identity identity) {
                session.addPublicKeyIdentity(identity.pair());
            }
            Futures.verified(session.auth(), LOGIN_TIMEOUT);
            return Optional.of(new Opened(
                    session,
                    new Route(
                            route.address(),
                            List.of(credential),
                            List.of(PublicKeyEntry.toString(session.getServerKey())),
                            jump.map(Opened::route))));
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            requireRefusal(handshake, e);
            return Optional.empty();
        } finally {
            if (session == null) {
                jump.ifPresent(hop -> hop.session.close(true));
            } else if (!session.isAuthenticated()) {
                session.close(true);
            }
        }
    }

    private static void requireRefusal(Handshake handshake, Exception failure) {
        Route route = handshake.route;
        String shown = handshake.shown.get();
        if (shown != null && !handshake.accepts(shown)) {
            throw new WrongHostKey(route.address(), shown, "on record");
        }
        String cause = Words.cause(failure);
        if (!cause.matches("(?s).*(No more authentication methods|Too many authentication failures).*")) {
            throw new InfrastructureFailure(
                    "Cannot reach " + route.address()
                            + route.via()
                                    .map(hop -> " through " + hop.address())
                                    .orElse("") + ": " + cause + ".",
                    failure);
        }
    }

    /** A server shows one key, of the first type in our list that it has. That must be a type that we can check. */
    private static void preferKnownKeyTypes(ClientSession session) {
        List<String> known = handshake(session).route.hostKeys().stream()
                .map(key -> key.split(" ", 2)[0])
                .toList();
        List<NamedFactory<Signature>> signatures = new ArrayList<>(session.getSignatureFactories());
        signatures.removeIf(signature -> signature.getName().contains("-cert-"));
        signatures.sort(
                Comparator.comparing(signature -> !known.contains(KeyUtils.getCanonicalKeyType(signature.getName()))));
        session.setSignatureFactories(signatures);
    }

    private static Handshake handshake(ClientSession session) {
        return session.getConnectionContext().getAttribute(HANDSHAKE);
    }

    @Override
    public void close() {
        client.stop();
    }
}
