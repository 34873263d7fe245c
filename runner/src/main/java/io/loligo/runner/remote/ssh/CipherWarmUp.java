package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.waiting.Background;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.cipher.Cipher.Mode;
import org.slf4j.LoggerFactory;

/**
 * Warms up the JIT for AES-GCM with many small calls. Java uses the processor's AES instructions only after some
 * thousand calls, and SSH packets are large, so a transfer's first 200 MB would otherwise run at a tenth of the speed.
 * It costs processor time, so it starts while Loligo waits for a slow command, or else with the first large transfer.
 */
final class CipherWarmUp {
    /** A command that takes this long leaves Loligo time for the warm-up. */
    static final Duration IDLE = Duration.ofMillis(100);

    /** Several times the launcher's Tier4InvocationThreshold, which Java raises while its compiler is busy. */
    private static final int CALLS = 160_000;

    private static final int CALLS_PER_PACKET = 400;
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
            Background.start("cipher-warm-up", CipherWarmUp::run);
        }
    }

    private static void run() {
        try {
            encryptZeros();
        } catch (Exception e) {
            LoggerFactory.getLogger(CipherWarmUp.class).debug("AES-GCM is not available: {}", e.toString());
        }
    }

    /**
     * Most calls encrypt a single block, which is cheap. Whole packets come between them, because Java would discard
     * the compiled code when a real packet took a branch that the warm-up never took.
     */
    private static void encryptZeros() throws Exception {
        Cipher blocks = Cipher.getInstance("AES/GCM/NoPadding");
        blocks.init(
                Cipher.ENCRYPT_MODE, new SecretKeySpec(new byte[16], "AES"), new GCMParameterSpec(128, new byte[12]));
        var sender = packetCipher(Mode.Encrypt);
        var receiver = packetCipher(Mode.Decrypt);
        byte[] block = new byte[16];
        byte[] packet = new byte[256];
        for (int call = 0; call < CALLS; call++) {
            blocks.update(block, 0, block.length, packet);
            if (call % CALLS_PER_PACKET == 0) {
                int length = block.length * (1 + call / CALLS_PER_PACKET % 4);
                sender.updateWithAAD(packet, 0, Integer.BYTES, length);
                receiver.updateWithAAD(packet, 0, Integer.BYTES, length);
            }
        }
    }

    private static org.apache.sshd.common.cipher.Cipher packetCipher(Mode mode) throws Exception {
        var cipher = BuiltinCiphers.aes128gcm.create();
        cipher.init(mode, new byte[16], new byte[12]);
        return cipher;
    }
}
