package io.loligo.runner.tasks.basic;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.interfaces.RSAPublicKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/**
 * A key pair in the formats that OpenSSH reads. The type is RSA because tests look for {@code id_rsa}.
 *
 * @param privateKey the text of the private key's file
 * @param publicKey in the form {@code type base64}
 */
record RsaKey(String privateKey, String publicKey) {
    private static final String TYPE = "ssh-rsa";
    private static final int BITS = 2048;
    private static final int PEM_WIDTH = 64;
    /**
     * The length of the PKCS #8 header for an RSA key of this size. Removing the header leaves PKCS #1, which every SSH
     * client reads.
     */
    private static final int PKCS8_HEADER = 26;

    static RsaKey generate() {
        KeyPair pair = newPair();
        RSAPublicKey open = (RSAPublicKey) pair.getPublic();
        ByteBuffer fields = ByteBuffer.allocate(BITS);
        for (byte[] field : List.of(
                TYPE.getBytes(UTF_8),
                open.getPublicExponent().toByteArray(),
                open.getModulus().toByteArray())) {
            fields.putInt(field.length).put(field);
        }
        byte[] secret = pair.getPrivate().getEncoded();
        String body = Base64.getMimeEncoder(PEM_WIDTH, new byte[] {'\n'})
                .encodeToString(Arrays.copyOfRange(secret, PKCS8_HEADER, secret.length));
        return new RsaKey(
                "-----BEGIN RSA PRIVATE KEY-----\n" + body + "\n-----END RSA PRIVATE KEY-----\n",
                TYPE + " " + Base64.getEncoder().encodeToString(Arrays.copyOf(fields.array(), fields.position())));
    }

    private static KeyPair newPair() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(BITS);
            return generator.generateKeyPair();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java has RSA", e);
        }
    }

    @Override
    public String toString() {
        return publicKey;
    }
}
