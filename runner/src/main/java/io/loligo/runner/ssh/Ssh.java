package io.loligo.runner.ssh;

import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.future.ConnectFuture;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.AttributeRepository;
import org.apache.sshd.common.NamedFactory;
import org.apache.sshd.common.cipher.Cipher;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.signature.Signature;
import org.apache.sshd.core.CoreModuleProperties;

/** The SSH client, shared by all of a process's connections. It takes nothing from ~/.ssh unless a route says so. */
public final class Ssh implements AutoCloseable {
    /** A node that answers no heartbeat for this long is lost. A command that prints nothing is not affected. */
    public static final Duration SILENCE_LIMIT = Duration.ofMinutes(2);

    private static final int MISSED_HEARTBEATS = 8;
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(20);
    /** A machine that is still booting, or a poor link, can take this long over the handshake. */
    private static final Duration LOGIN_TIMEOUT = Duration.ofMinutes(2);

    private static final AttributeRepository.AttributeKey<Handshake> HANDSHAKE =
            new AttributeRepository.AttributeKey<>();

    private final SshClient client = SshClient.setUpDefaultClient();

    private record Handshake(Route route, AtomicReference<String> shown) {
        boolean accepts(String key) {
            return route.hostKeys().isEmpty() || route.hostKeys().contains(key);
        }
    }

    public Ssh() {
        this(SILENCE_LIMIT);
    }

    public Ssh(Duration silenceLimit) {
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
        CoreModuleProperties.TCP_NODELAY.set(client, true);
        CoreModuleProperties.IDLE_TIMEOUT.set(client, Duration.ZERO);
        CoreModuleProperties.HEARTBEAT_INTERVAL.set(client, silenceLimit.dividedBy(MISSED_HEARTBEATS + 1));
        CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(client, MISSED_HEARTBEATS);
        client.start();
    }

    /** One try. */
    public Connection connect(Route route) throws InterruptedException {
        ClientSession session = open(route);
        return new Connection(this, route.pinnedTo(PublicKeyEntry.toString(session.getServerKey())), session);
    }

    ClientSession open(Route route) throws InterruptedException {
        Handshake handshake = new Handshake(route, new AtomicReference<>());
        SshAddress address = route.address();
        ClientSession session = null;
        try {
            ConnectFuture connecting = client.connect(
                    address.user(),
                    address.host(),
                    address.port(),
                    AttributeRepository.ofKeyValuePair(HANDSHAKE, handshake));
            session = Futures.verified(connecting, CONNECT_TIMEOUT).getSession();
            session.setKeyIdentityProvider(KeyIdentityProvider.wrapKeyPairs(
                    route.identities().stream().map(Identity::pair).toList()));
            Futures.verified(session.auth(), LOGIN_TIMEOUT);
            return session;
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            throw explain(handshake, e);
        } finally {
            if (session != null && !session.isAuthenticated()) {
                session.close(true);
            }
        }
    }

    private static UnavailableException explain(Handshake handshake, Exception failure) {
        Route route = handshake.route;
        String shown = handshake.shown.get();
        if (shown != null && !handshake.accepts(shown)) {
            return new WrongHostKey(route.address(), shown, "on record");
        }
        String cause = Words.cause(failure);
        if (cause.contains("No more authentication methods")) {
            cause = "it accepted none of the keys "
                    + route.identities().stream().map(Identity::file).toList();
        }
        return new UnavailableException("Cannot log in as " + route.address() + ": " + cause + ".", failure);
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
