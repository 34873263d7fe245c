package io.loligo.runner.remote.ssh;

import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Something to log in with. */
public sealed interface Credential permits Identity, Credential.InAgent, Credential.Locked {
    /** All the keys of the agent at this socket. */
    record InAgent(Path socket) implements Credential {
        @Override
        public String toString() {
            return "the SSH agent's keys";
        }
    }

    /** A key whose passphrase is asked for only once all before it have been refused, and then only once. */
    final class Locked implements Credential {
        private final Path file;
        private final Identity.Passphrases passphrases;
        private final ReentrantLock asking = new ReentrantLock();
        private @Nullable Identity unlocked;

        Locked(Path file, Identity.Passphrases passphrases) {
            this.file = file;
            this.passphrases = passphrases;
        }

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
