package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Texts;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.system.PrivateFiles;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.lang3.StringUtils;

/**
 * Makes a job's config safe to store and to publish. Secrets are masked, and the original values are added in encrypted
 * form, so that the job can be resumed or rerun. Only the {@code LOLIGO_HOME} that sealed it has the key.
 */
public final class SealedConfig {
    public static final String KEY = "loligo_sealed";

    private static final int ID_LENGTH = 40;

    private final Supplier<String> homeKey;

    /** Calls {@code homeKey} only when a config holds a secret. */
    public SealedConfig(Supplier<String> homeKey) {
        this.homeKey = homeKey;
    }

    /**
     * The key of a single config. The queue stores it while the job waits, since the worker may have another
     * {@code LOLIGO_HOME}.
     */
    public record Key(String id, String secret) {
        @Override
        public String toString() {
            return "the key " + id;
        }
    }

    public Mapping seal(Mapping config, Redactor redactor) {
        if (!redactor.findsAnyIn(config.toString())) {
            return config;
        }
        Map<String, String> originals = new LinkedHashMap<>();
        Mapping masked = Texts.change(config, (path, text) -> {
            String shown = redactor.text(text);
            if (!shown.equals(text)) {
                originals.put(path + " " + shown.strip(), text);
            }
            return shown;
        });
        if (originals.isEmpty()) {
            return config;
        }
        Key key = key(PrivateFiles.newSecret());
        try {
            byte[] sealed =
                    crypt(Cipher.ENCRYPT_MODE, key, YamlWriter.write(originals).getBytes(UTF_8));
            return masked.with(KEY, key.id + Base64.getEncoder().encodeToString(sealed));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This Java cannot encrypt with AES-GCM", e);
        }
    }

    /** The id of the config's key. Empty if the config is not sealed. */
    public static Optional<String> keyId(Mapping config) {
        return config.text(KEY).map(text -> StringUtils.left(text, ID_LENGTH));
    }

    public Key key(String id) {
        return new Key(
                id,
                Hashing.hmacSha256(homeKey.get().getBytes(UTF_8))
                        .hashString(id, UTF_8)
                        .toString());
    }

    public Mapping open(Mapping config) {
        return keyId(config).map(id -> open(config, key(id))).orElse(config);
    }

    /** Restores the masked values. A value that someone has edited since sealing is left as edited. */
    public static Mapping open(Mapping config, Key key) {
        Mapping originals;
        try {
            byte[] sealed =
                    Base64.getDecoder().decode(config.text(KEY).orElseThrow().substring(key.id.length()));
            originals = YamlReader.parse(new String(crypt(Cipher.DECRYPT_MODE, key, sealed), UTF_8), KEY)
                    .asMapping(KEY);
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw config.originOf(KEY)
                    .problem(
                            "this job's passwords are masked, and only the LOLIGO_HOME that stored the job can restore them."
                                    + " Run the job from its suite, or write the passwords in place of " + Redactor.MASK
                                    + " and remove '" + KEY + "'.");
        }
        return Texts.change(
                config.without(KEY),
                (path, text) -> originals.text(path + " " + text.strip()).orElse(text));
    }

    /** Each key encrypts one text only, so a fixed nonce is safe. */
    private static byte[] crypt(int mode, Key key, byte[] bytes) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                mode,
                new SecretKeySpec(HexFormat.of().parseHex(key.secret), "AES"),
                new GCMParameterSpec(128, new byte[12]));
        return cipher.doFinal(bytes);
    }
}
