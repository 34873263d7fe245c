package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Sets up TLS for a cloud: the trusted CAs and the client certificate. */
final class Tls {
    private static final char[] NO_PASSWORD = new char[0];

    private Tls() {}

    static SSLContext context(CloudAccount account) {
        CloudAccount.Http http = account.http();
        try {
            if (http.verify() && http.ca().isEmpty() && http.certificate().isEmpty()) {
                return SSLContext.getDefault();
            }
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    keyManagers(account),
                    http.verify() ? trustManagers(account) : new TrustManager[] {new TrustAnyone()},
                    null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new UnavailableException("This Java cannot set up TLS: " + Words.cause(e) + ".", e);
        }
    }

    /** With a CA file, only the certificates in it are trusted, as in OpenStack's own clients. */
    private static TrustManager[] trustManagers(CloudAccount account) throws GeneralSecurityException {
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        Optional<Path> ca = account.http().ca();
        try {
            KeyStore trusted = emptyStore();
            for (Certificate certificate : ca.isPresent() ? certificates(ca.get()) : List.<Certificate>of()) {
                trusted.setCertificateEntry("ca-" + trusted.size(), certificate);
            }
            trust.init(ca.isPresent() ? trusted : null);
            return trust.getTrustManagers();
        } catch (IOException | CertificateException e) {
            throw new InputException(
                    "Cannot use the CA file " + ca.map(Path::toString).orElse("of Java") + ": " + Words.cause(e)
                            + ". Check 'cacert' in " + account.source() + ".",
                    e);
        }
    }

    private static KeyManager[] keyManagers(CloudAccount account) throws GeneralSecurityException {
        Optional<Path> certificate = account.http().certificate();
        if (certificate.isEmpty()) {
            return new KeyManager[0];
        }
        try {
            KeyStore own = emptyStore();
            own.setKeyEntry(
                    "client",
                    privateKey(account.http().key().orElse(certificate.get())),
                    NO_PASSWORD,
                    certificates(certificate.get()).toArray(Certificate[]::new));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(own, NO_PASSWORD);
            return keys.getKeyManagers();
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw new InputException(
                    "Cannot use the client certificate " + certificate.get() + ": " + Words.cause(e)
                            + ". Check 'cert' and 'key' in " + account.source() + ".",
                    e);
        }
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        return store;
    }

    /** Returns the PEM text of a file, or of all the files in a directory. */
    static String pem(Path place) throws IOException {
        if (!Files.isDirectory(place)) {
            return Files.readString(place, ISO_8859_1);
        }
        StringBuilder text = new StringBuilder();
        try (Stream<Path> files = Files.list(place)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                text.append(pem(file)).append('\n');
            }
        }
        return text.toString();
    }

    /**
     * Reads the certificates. A PEM file may also hold comments and a key, which are removed because the JDK's parser
     * does not skip them.
     */
    private static List<Certificate> certificates(Path place) throws IOException, CertificateException {
        String blocks = Pattern.compile("-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----")
                .matcher(pem(place))
                .results()
                .map(MatchResult::group)
                .collect(joining("\n"));
        byte[] encoded = (blocks.isEmpty() ? pem(place) : blocks).getBytes(ISO_8859_1);
        List<Certificate> found = List.copyOf(
                CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(encoded)));
        if (found.isEmpty()) {
            throw new CertificateException("it holds no certificate");
        }
        return found;
    }

    private static PrivateKey privateKey(Path file) throws IOException {
        try (PEMParser parser = new PEMParser(new StringReader(pem(file)))) {
            for (Object block = parser.readObject(); block != null; block = parser.readObject()) {
                if ((block instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : block)
                        instanceof PrivateKeyInfo key) {
                    return new JcaPEMKeyConverter()
                            .setAlgorithmMapping(org.bouncycastle.asn1.x9.X9ObjectIdentifiers.id_ecPublicKey, "EC")
                            .getPrivateKey(key);
                }
            }
        }
        throw new IOException(file + " holds no private key, or only one with a passphrase");
    }

    /**
     * Accepts any certificate, for {@code verify: false}. The JDK delegates host name checks to an extended trust
     * manager, so they are disabled too.
     */
    private static final class TrustAnyone extends X509ExtendedTrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) {}

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) {}

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
