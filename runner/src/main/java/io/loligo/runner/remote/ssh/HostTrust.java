package io.loligo.runner.remote.ssh;

import java.security.PublicKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.config.keys.PublicKeyEntry;

/**
 * What a host's key is verified against. Keys are written as {@code type base64}.
 *
 * @param keys the keys that the host may present
 * @param authorities the keys that may have signed its certificate
 * @param name the host name that a certificate must be valid for
 * @param pinsUnknown whether the user's config allows trusting an unknown host without asking
 */
public record HostTrust(
        List<String> keys, List<String> authorities, Set<String> revoked, String name, boolean pinsUnknown) {
    /** Trusts these keys. If the list is empty, the first key that the host presents is pinned. */
    public static HostTrust of(List<String> keys) {
        return new HostTrust(keys, List.of(), Set.of(), "", false);
    }

    /** Whether no key or authority is known, so that any key is accepted. */
    public boolean isOpen() {
        return keys.isEmpty() && authorities.isEmpty();
    }

    /** Whether ssh would ask the user before it goes on. */
    public boolean needsConfirmation() {
        return isOpen() && !pinsUnknown;
    }

    /** Whether the key is trusted. MINA has already checked a certificate's signature, dates and names. */
    boolean accepts(PublicKey shown) {
        Optional<String> signer = shown instanceof OpenSshCertificate certificate
                ? Optional.of(PublicKeyEntry.toString(certificate.getCaPubKey()))
                : Optional.empty();
        return !revoked.contains(plain(shown))
                && signer.filter(revoked::contains).isEmpty()
                && (isOpen()
                        || keys.contains(plain(shown))
                        || signer.filter(authorities::contains).isPresent());
    }

    /** Returns the key as {@code type base64}. For a certificate, returns the key inside it. */
    static String plain(PublicKey key) {
        return PublicKeyEntry.toString(
                key instanceof OpenSshCertificate certificate ? certificate.getCertPubKey() : key);
    }
}
