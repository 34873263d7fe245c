package io.loligo.runner.remote.ssh;

import com.google.common.collect.Iterators;
import io.loligo.facets.Words;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.commons.lang3.StringUtils;
import org.apache.sshd.client.auth.keyboard.UserInteraction;
import org.apache.sshd.client.auth.pubkey.PublicKeyAuthenticationReporter;
import org.apache.sshd.client.auth.pubkey.PublicKeyIdentity;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.AttributeRepository;
import org.apache.sshd.common.signature.SignatureFactoriesManager;
import org.jspecify.annotations.Nullable;

/**
 * One connection's login: the keys that it offers, and all that the server says meanwhile. MINA calls this class on the
 * network's thread.
 */
final class Handshake implements PublicKeyAuthenticationReporter, UserInteraction {
    static final AttributeRepository.AttributeKey<Handshake> KEY = new AttributeRepository.AttributeKey<>();

    final Route route;
    private final List<OfferedKey> offers;
    private final List<OfferedKey> tried = new CopyOnWriteArrayList<>();
    private final List<OfferedKey> accepted = new CopyOnWriteArrayList<>();
    private volatile Optional<PublicKey> wrongKey = Optional.empty();
    private volatile String banner = "";
    private volatile List<String> serverMethods = List.of();

    Handshake(Route route, List<OfferedKey> offers) {
        this.route = route;
        this.offers = offers;
    }

    static Handshake of(ClientSession session) {
        return session.getConnectionContext().getAttribute(KEY);
    }

    boolean verify(PublicKey hostKey) {
        wrongKey = Optional.of(hostKey).filter(key -> !route.trust().accepts(key));
        return wrongKey.isEmpty();
    }

    Optional<PublicKey> wrongKey() {
        return wrongKey;
    }

    Iterator<PublicKeyIdentity> identities(SignatureFactoriesManager algorithms) {
        return Iterators.transform(offers.iterator(), offer -> {
            tried.add(offer);
            return offer.signer().apply(algorithms, offer.key());
        });
    }

    /**
     * Returns the keys to offer again after the server disconnected. That may include the last key tried, which the
     * server may not have checked.
     */
    List<OfferedKey> untried() {
        return offers.subList(Math.min(offers.size(), Math.max(1, tried.size() - 1)), offers.size());
    }

    /** Returns the accepted keys. There are several if the server requires more than one. */
    List<OfferedKey> accepted() {
        return accepted;
    }

    /** Returns the server's login methods and banner as sentences to append to a message, each with a leading space. */
    String serverWords() {
        String methods = serverMethods.isEmpty() || (accepted.isEmpty() && serverMethods.contains("publickey"))
                ? ""
                : " The server " + (accepted.isEmpty() ? "takes only " : "also wants ")
                        + String.join(" or ", serverMethods) + ", and Loligo logs in with keys alone.";
        return methods + (banner.isEmpty() ? "" : " The server said: \"" + banner + "\"");
    }

    @Override
    public void signalAuthenticationSuccess(ClientSession session, String service, @Nullable KeyPair identity) {
        accepted.addAll(tried.subList(Math.max(0, tried.size() - 1), tried.size()));
    }

    @Override
    public void signalAuthenticationFailure(
            ClientSession session, String service, @Nullable KeyPair identity, boolean partial, List<String> methods) {
        if (partial) {
            signalAuthenticationSuccess(session, service, identity);
        }
        serverMethods = List.copyOf(methods);
    }

    @Override
    public void welcome(ClientSession session, String text, String language) {
        banner = StringUtils.right((banner + " " + Words.plain(text)).strip().replaceAll("\\s+", " "), 500);
    }

    @Override
    public String[] interactive(
            ClientSession session, String name, String instruction, String language, String[] prompts, boolean[] echo) {
        return new String[0];
    }

    @Override
    public String getUpdatedPassword(ClientSession session, String prompt, String language) {
        return "";
    }
}
