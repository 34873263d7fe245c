package io.loligo.runner.remote.ssh;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Something to log in with. */
public sealed interface Credential permits Identity, Credential.InAgent, Credential.Certificate, Credential.Locked {
    /** A certificate for one of the other credentials. A KEY-cert.pub beside its key is found without this entry. */
    record Certificate(Path file) implements Credential {
        @Override
        public String toString() {
            return file.toString();
        }
    }
    /**
     * The keys of the agent at this socket.
     *
     * @param preferred the keys to offer first, as {@code type base64}
     * @param onlyThose whether the agent's other keys are left out
     */
    record InAgent(Path socket, List<String> preferred, boolean onlyThose) implements Credential {
        @Override
        public String toString() {
            return "the SSH agent's keys";
        }
    }

    /** A key with a passphrase. The user is asked for it only after all earlier keys were refused, and only once. */
    final class Locked implements Credential {
        private final Path file;
        private final Identity.Passphrases passphrases;
        private final ReentrantLock asking = new ReentrantLock();
        private volatile @Nullable Identity unlocked;

        Locked(Path file, Identity.Passphrases passphrases) {
            this.file = file;
            this.passphrases = passphrases;
        }

        /** Empty until the user has given the passphrase. */
        Optional<Identity> ifUnlocked() {
            return Optional.ofNullable(unlocked);
        }

        @CanIgnoreReturnValue
        Identity unlock() throws InterruptedException {
            asking.lockInterruptibly();
            try {
                if (unlocked == null) {
                    unlocked = Identity.load(file, passphrases);
                }
                return unlocked;
            } finally {
                asking.unlock();
            }
        }

        @Override
        public String toString() {
            return file.toString();
        }
    }
}
