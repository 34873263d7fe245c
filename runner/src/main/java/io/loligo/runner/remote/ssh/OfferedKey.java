package io.loligo.runner.remote.ssh;

import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.sshd.client.auth.pubkey.KeyPairIdentity;
import org.apache.sshd.client.auth.pubkey.PublicKeyIdentity;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.session.SessionContext;
import org.apache.sshd.common.signature.SignatureFactoriesManager;

/**
 * One public key or certificate that can be offered to a server.
 *
 * @param source the credential that it came from
 * @param signer signs the login request, with the signature algorithms that the session allows
 */
record OfferedKey(
        PublicKey key, Credential source, BiFunction<SignatureFactoriesManager, PublicKey, PublicKeyIdentity> signer) {
    /** Returns the keys that can be offered without asking for a passphrase. A certificate comes before its key. */
    static List<OfferedKey> of(List<Credential> credentials) {
        List<PublicKey> certificates = credentials.stream()
                .flatMap(credential -> credential instanceof Credential.InAgent
                        ? Stream.empty()
                        : Identity.publicKeyIn(
                                Path.of(credential + (credential instanceof Credential.Certificate ? "" : "-cert.pub")))
                                .stream())
                .filter(OpenSshCertificate.class::isInstance)
                .toList();
        Map<String, OfferedKey> distinct = new LinkedHashMap<>();
        for (OfferedKey offer : credentials.stream().flatMap(OfferedKey::keysOf).toList()) {
            Stream.concat(
                            certificates.stream()
                                    .filter(certificate ->
                                            HostTrust.plain(certificate).equals(offer.text()))
                                    .map(offer::certifiedBy),
                            Stream.of(offer))
                    .forEach(each -> distinct.putIfAbsent(each.text(), each));
        }
        return List.copyOf(distinct.values());
    }

    private static Stream<OfferedKey> keysOf(Credential credential) {
        if (credential instanceof Credential.InAgent held) {
            Agent agent = new Agent(held.socket());
            Predicate<PublicKey> isPreferred = key -> held.preferred().contains(HostTrust.plain(key));
            return agent.keys().stream()
                    .filter(key -> !held.onlyThose() || isPreferred.test(key))
                    .sorted(Comparator.comparing(key -> !isPreferred.test(key)))
                    .map(key -> new OfferedKey(key, credential, (algorithms, shown) -> inAgent(agent, key, shown)));
        }
        Optional<Identity> open = credential instanceof Credential.Locked locked
                ? locked.ifUnlocked()
                : Optional.of(credential).filter(Identity.class::isInstance).map(Identity.class::cast);
        // The file of a hardware token's key holds no secret. Only an agent can use such a key.
        return open.stream()
                .filter(identity -> !identity.publicKey().startsWith("sk-"))
                .map(identity -> new OfferedKey(
                        identity.pair().getPublic(),
                        credential,
                        (algorithms, shown) -> new KeyPairIdentity(
                                algorithms,
                                algorithms,
                                new KeyPair(shown, identity.pair().getPrivate()))));
    }

    /** Signs with the agent's plain key, even when the server is offered a certificate for that key. */
    private static PublicKeyIdentity inAgent(Agent agent, PublicKey held, PublicKey shown) {
        return new PublicKeyIdentity() {
            @Override
            public KeyPair getKeyIdentity() {
                return new KeyPair(shown, null);
            }

            @Override
            public Map.Entry<String, byte[]> sign(SessionContext session, String algorithm, byte[] data)
                    throws IOException {
                return agent.sign(
                        session,
                        held,
                        algorithm.replace("-cert-v01@openssh.com", algorithm.startsWith("sk-") ? "@openssh.com" : ""),
                        data);
            }
        };
    }

    private OfferedKey certifiedBy(PublicKey certificate) {
        return new OfferedKey(certificate, source, signer);
    }

    /** Returns the key as {@code type base64}. */
    String text() {
        return PublicKeyEntry.toString(key);
    }
}
