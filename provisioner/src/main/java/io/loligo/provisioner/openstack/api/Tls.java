package io.loligo.provisioner.openstack.api;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Whom to trust for HTTPS. */
final class Tls {
    private Tls() {}

    /** With a CA file, only the certificates in it are trusted, as in OpenStack's own clients. */
    static SSLContext context(CloudAccount account) {
        try {
            if (account.caFile().isEmpty()) {
                return SSLContext.getDefault();
            }
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            try (InputStream in = Files.newInputStream(account.caFile().get())) {
                for (java.security.cert.Certificate certificate :
                        CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                    trusted.setCertificateEntry("ca-" + trusted.size(), certificate);
                }
            }
            if (trusted.size() == 0) {
                throw new CertificateException("it holds no certificate");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new InputException(
                    "Cannot use the CA file "
                            + account.caFile().map(Path::toString).orElse("of Java") + ": " + Words.cause(e)
                            + ". Check 'cacert' in " + account.source() + ".",
                    e);
        }
    }
}
