package io.loligo.runner.remote.ssh;

import java.security.PublicKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.config.keys.PublicKeyEntry;

/**
 * How a host proves who it is. Keys are written as {@code type base64}.
 *
 * @param keys the keys that it may show
 * @param authorities the keys that may have signed its certificate
 * @param name what a certificate must be for
 * @param pinsUnknown whether the user's config allows trusting a host that is not on record, without asking
 */
public record HostTrust(
        List<String> keys, List<String> authorities, Set<String> revoked, String name, boolean pinsUnknown) {
    /** With no keys, the first that the host shows is pinned. */
    public static HostTrust of(List<String> keys) {
        return new HostTrust(keys, List.of(), Set.of(), "", false);
    }

    /** Whether nothing is on record, so that any key will do. */
    public boolean isOpen() {
        return keys.isEmpty() && authorities.isEmpty();
    }

    /** Whether ssh would ask the user before it goes on. */
    public boolean needsConfirmation() {
        return isOpen() && !pinsUnknown;
    }

    /** MINA passes on a certificate only after it has checked its signature, its dates and its names. */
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

    /** The key itself, also where it comes in a certificate. */
    static String plain(PublicKey key) {
        return PublicKeyEntry.toString(
                key instanceof OpenSshCertificate certificate ? certificate.getCertPubKey() : key);
    }
}
