package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.yaml.Fields;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/**
 * The ways in which programs commonly print a secret. No spelling holds a line break, so output can be masked line by
 * line.
 */
final class Spellings {
    /** Shorter spellings are not masked, since they would match all over a log. */
    static final int SHORTEST = 4;

    private static final int SHORTEST_BASE64 = 8;

    private Spellings() {}

    static Set<String> of(String secret) {
        Set<String> spellings = new LinkedHashSet<>();
        for (String text : Stream.concat(
                        Stream.of(secret, secret.strip()), secret.lines().map(String::strip))
                .distinct()
                .toList()) {
            String json = StringEscapeUtils.escapeJson(text);
            String inUrl = URLEncoder.encode(text, UTF_8);
            spellings.addAll(List.of(
                    text,
                    json,
                    json.replace("\\/", "/"),
                    Fields.json(text).replaceAll("^\"|\"$", ""),
                    inUrl,
                    inUrl.replace("+", "%20").replace("*", "%2A").replace("%7E", "~"),
                    inUrl.replace("+", "%20")
                            .replace("*", "%2A")
                            .replace("%7E", "~")
                            .replace("%2F", "/"),
                    StringEscapeUtils.escapeXml10(text),
                    StringEscapeUtils.escapeXml10(text).replace("&apos;", "'"),
                    StringEscapeUtils.escapeXml10(text).replace("&apos;", "'").replace("&quot;", "\""),
                    text.replace("'", "'\\''"),
                    text.replace("'", "''"),
                    text.replace("\\", "\\\\").replace("'", "\\'"),
                    text.replaceAll("[\\\\\"$`]", "\\\\$0"),
                    text.replaceAll("[ !\"$&'()*,;<>?\\[\\\\\\]^`{|}]", "\\\\$0")));
        }
        spellings.addAll(base64(secret.getBytes(UTF_8)));
        // The usual way to encode a value in a shell is with echo, which adds a line break.
        spellings.addAll(base64((secret + "\n").getBytes(UTF_8)));
        spellings.removeIf(text -> text.length() < SHORTEST || text.contains("\n"));
        return spellings;
    }

    /**
     * Returns a secret's Base64 forms. Inside a longer text, such as an HTTP login, the encoding depends on the
     * secret's offset modulo three. The base64 command also wraps its output into lines.
     */
    private static List<String> base64(byte[] secret) {
        List<String> spellings = new ArrayList<>();
        for (int skipped = 0; skipped < 3; skipped++) {
            int end = skipped + (secret.length - skipped) / 3 * 3;
            spellings.add(Base64.getEncoder().encodeToString(Arrays.copyOfRange(secret, Math.min(skipped, end), end)));
        }
        spellings.add(Base64.getEncoder().encodeToString(secret));
        Base64.getMimeEncoder()
                .encodeToString(Arrays.copyOf(secret, secret.length / 3 * 3))
                .lines()
                .forEach(spellings::add);
        spellings.removeIf(text -> text.length() < SHORTEST_BASE64);
        return spellings;
    }
}
