package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.waiting.Background;
import java.security.GeneralSecurityException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.slf4j.LoggerFactory;

/**
 * Java uses the processor's AES instructions only in methods that have been called some thousand times. SSH's packets
 * are large, so a transfer would run at a tenth of its speed for its first 200 MB. Many small calls get there at once.
 */
final class CipherWarmUp {
    private static final int CALLS = 80_000;
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private CipherWarmUp() {}

    static void startOnce() {
        // With only the quick compiler, which Java calls an emulated client, the instructions are never used.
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
