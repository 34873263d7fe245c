package io.loligo.runner.remote.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.system.PrivateFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.util.security.SecurityUtils;

/** A private key to log in with. */
public final class Identity implements Credential {
    private static final int PASSPHRASE_TRIES = 3;

    private final Path file;
    private final KeyPair pair;

    private Identity(Path file, KeyPair pair) {
        this.file = file;
        this.pair = pair;
    }

    /** Asks the user for a key's passphrase. Empty if there is no way to ask. */
    public interface Passphrases {
        Passphrases NONE = file -> Optional.empty();

        Optional<String> ask(Path file) throws InterruptedException;
    }

    /** Asks for the passphrase if the key has one. */
    public static Identity load(Path file, Passphrases passphrases) throws InterruptedException {
        Optional<Identity> open = unlessLocked(file);
        for (int tries = 0; open.isEmpty() && tries < PASSPHRASE_TRIES; tries++) {
            String passphrase = passphrases
                    .ask(file)
                    .orElseThrow(() -> new InputException("Cannot use the key " + file
                            + ": it has a passphrase, and there is no terminal to ask on. Add it to an SSH agent."));
            open = read(file, passphrase);
        }
        return open.orElseThrow(() -> new InputException("Cannot use the key " + file + ": the passphrase is wrong."));
    }

    static Optional<Identity> unlessLocked(Path file) {
        return read(file, "");
    }

    public static Identity generate(Path file, String type, int bits) throws IOException {
        PrivateFiles.write(file, newPrivateKey(type, bits));
        return unlessLocked(file).orElseThrow();
    }

    /** Reads a private key. Returns empty if the passphrase is missing or wrong. */
    private static Optional<Identity> read(Path file, String passphrase) {
        String advice = "Give the private key, in PEM or OpenSSH format, not the .pub file.";
        AtomicBoolean locked = new AtomicBoolean();
        FilePasswordProvider provider = (session, resource, attempt) -> {
            locked.set(true);
            return passphrase;
        };
        try (InputStream in = Files.newInputStream(file)) {
            Iterable<KeyPair> pairs =
                    SecurityUtils.loadKeyPairIdentities(null, NamedResource.ofName(file.toString()), in, provider);
            if (pairs != null && pairs.iterator().hasNext()) {
                return Optional.of(
                        new Identity(file.toAbsolutePath(), pairs.iterator().next()));
            }
            throw new InputException(file + " holds no private key. " + advice);
        } catch (FileSystemException e) {
            throw new InputException("Cannot read the key " + file + ": " + Words.cause(e) + ". Check the path.", e);
        } catch (IOException | GeneralSecurityException | IllegalArgumentException | IllegalStateException e) {
            if (locked.get()) {
                return Optional.empty();
            }
            throw new InputException("Cannot use the key " + file + ". " + advice, e);
        }
    }

    /** Loads Loligo's own key from this file, generating it first if the file does not exist. */
    public static Identity own(Path file) throws IOException {
        if (!Files.exists(file)) {
            Path fresh = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID());
            generate(fresh, KeyPairProvider.SSH_ED25519, 256);
            try {
                // Unlike a rename, a link cannot replace a key that another process has just made and begun to use.
                Files.createLink(file, fresh);
            } catch (FileAlreadyExistsException e) {
                // Another process created the key first, so use that one.
            } finally {
                Files.delete(fresh);
            }
        }
        return unlessLocked(file)
                .orElseThrow(() -> new InputException(
                        file + " has been given a passphrase. Delete it, and Loligo will make another."));
    }

    private static String newPrivateKey(String type, int bits) throws IOException {
        try {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(
                    KeyUtils.generateKeyPair(type, bits), "loligo", null, text);
            return text.toString(UTF_8);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(type + " is missing from this build", e);
        }
    }

    /** The key or certificate in a {@code .pub} file. Empty if the file is missing or holds something else. */
    static Optional<PublicKey> publicKeyIn(Path file) {
        try {
            String text = Files.isRegularFile(file)
                    ? Files.readString(file, ISO_8859_1).strip()
                    : "";
            return text.matches("(?s)(ssh|ecdsa|sk)-.*")
                    ? Optional.of(PublicKeyEntry.parsePublicKeyEntry(text)
                            .resolvePublicKey(null, Map.of(), PublicKeyEntryResolver.FAILING))
                    : Optional.empty();
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    public Path file() {
        return file;
    }

    /** Returns the public key as {@code type base64}. */
    public String publicKey() {
        return PublicKeyEntry.toString(pair.getPublic());
    }

    @Override
    public String toString() {
        return file.toString();
    }

    KeyPair pair() {
        return pair;
    }
}
