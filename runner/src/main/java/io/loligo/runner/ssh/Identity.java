package io.loligo.runner.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.PrivateFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.util.security.SecurityUtils;

/** A private key to log in with. */
public final class Identity {
    private final Path file;
    private final KeyPair pair;

    private Identity(Path file, KeyPair pair) {
        this.file = file;
        this.pair = pair;
    }

    /** Asks the user for a key's passphrase. Empty if there is no way to ask. */
    public interface Passphrases {
        Passphrases NONE = file -> Optional.empty();

        Optional<String> ask(Path file);
    }

    public static Identity load(Path file, Passphrases passphrases) {
        AtomicReference<String> mend = new AtomicReference<>("Give the private key, not the .pub file.");
        FilePasswordProvider provider = (session, resource, attempt) -> {
            Optional<String> answer = passphrases.ask(file);
            mend.set(
                    answer.isPresent()
                            ? "The passphrase is wrong."
                            : "It has a passphrase, and there is no terminal to ask on.");
            return answer.orElse("");
        };
        try (InputStream in = Files.newInputStream(file)) {
            Iterable<KeyPair> pairs =
                    SecurityUtils.loadKeyPairIdentities(null, NamedResource.ofName(file.toString()), in, provider);
            if (pairs != null && pairs.iterator().hasNext()) {
                return new Identity(file.toAbsolutePath(), pairs.iterator().next());
            }
            throw new InputException(file + " holds no private key. " + mend.get());
        } catch (FileSystemException e) {
            throw new InputException("Cannot read the key " + file + ": " + Words.cause(e) + ". Check the path.", e);
        } catch (IOException | GeneralSecurityException | IllegalArgumentException | IllegalStateException e) {
            throw new InputException("Cannot use the key " + file + ". " + mend.get(), e);
        }
    }

    /** The key in this file, which is made if it is not there yet. */
    public static Identity own(Path file) throws IOException {
        if (!Files.exists(file)) {
            Path fresh = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID());
            PrivateFiles.write(fresh, newPrivateKey());
            try {
                // Unlike a rename, a link cannot replace a key that another process has just made and begun to use.
                Files.createLink(file, fresh);
            } catch (FileAlreadyExistsException e) {
                // That other key will do.
            } finally {
                Files.delete(fresh);
            }
        }
        return load(file, Passphrases.NONE);
    }

    private static String newPrivateKey() throws IOException {
        try {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(
                    KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256), "loligo", null, text);
            return text.toString(UTF_8);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Ed25519 is missing from this build", e);
        }
    }

    public Path file() {
        return file;
    }

    /** As {@code type base64}. */
    public String publicKey() {
        return PublicKeyEntry.toString(pair.getPublic());
    }

    KeyPair pair() {
        return pair;
    }
}
