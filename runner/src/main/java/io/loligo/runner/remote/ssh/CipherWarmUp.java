package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.waiting.Background;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.slf4j.LoggerFactory;

/**
 * Warms up the JIT for AES-GCM with many small calls. Java uses the processor's AES instructions only after some
 * thousand calls, and SSH packets are large, so a transfer's first 200 MB would otherwise run at a tenth of the speed.
 * It costs processor time, so it starts while Loligo waits for a slow command, or else with the first large transfer.
 */
final class CipherWarmUp {
    /** A command that takes this long leaves Loligo time for the warm-up. */
    static final Duration IDLE = Duration.ofMillis(100);

    private static final int CALLS = 80_000;
    private static final int LARGE_PACKET = 16 * 1024;
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private CipherWarmUp() {}

    static void startIfLarge(long packetSize) {
        if (packetSize >= LARGE_PACKET) {
            startOnce();
        }
    }

    static void startOnce() {
        // With only the C1 compiler ("emulated-client"), Java never uses the AES instructions.
        if (!STARTED.getAndSet(true) && !System.getProperty("java.vm.info", "").contains("emulated-client")) {
            Background.start("cipher-warm-up", CipherWarmUp::encryptZeros);
        }
    }

    private static void encryptZeros() {
        try {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(new byte[16], "AES"),
                    new GCMParameterSpec(128, new byte[12]));
            byte[] input = new byte[16];
            byte[] output = new byte[64];
            for (int call = 0; call < CALLS; call++) {
                cipher.update(input, 0, input.length, output);
            }
        } catch (GeneralSecurityException e) {
            LoggerFactory.getLogger(CipherWarmUp.class).debug("AES-GCM is not available: {}", e.toString());
        }
    }
}
