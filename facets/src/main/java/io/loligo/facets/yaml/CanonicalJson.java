package io.loligo.facets.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.CodePointOrder;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;

/**
 * Writes JSON in which equal configs are equal bytes, so that they can be compared by digest. See docs/suites.md. It
 * builds UTF-8 directly, because a listing may run to gigabytes and most of it is copied from {@link JsonMemo}.
 */
public final class CanonicalJson {
    private static final Comparator<Entry<Value>> BY_NAME =
            (a, b) -> CodePointOrder.compare(name(a.key()), name(b.key()));

    /** The bytes that must be escaped, and the colon, which may be part of a URL. */
    private static final boolean[] NEEDS_CARE = new boolean[256];

    static {
        Arrays.fill(NEEDS_CARE, 0, ' ', true);
        NEEDS_CARE['"'] = true;
        NEEDS_CARE['\\'] = true;
        NEEDS_CARE[':'] = true;
    }

    private byte[] bytes = new byte[256];
    private int length;
    private int urls;

    public static String of(Value value) {
        CanonicalJson json = new CanonicalJson();
        json.value(value);
        return json.toString();
    }

    public void clear() {
        length = 0;
        urls = 0;
    }

    /** Whether a string of this JSON contains a URL. Asking here is far quicker than searching the bytes. */
    public boolean hasUrl() {
        return urls > 0;
    }

    public void writeTo(OutputStream out) throws IOException {
        out.write(bytes, 0, length);
    }

    @Override
    public String toString() {
        return new String(bytes, 0, length, UTF_8);
    }

    public void value(Value value) {
        if (value instanceof Scalar.Text text) {
            string(text.text());
        } else if (value instanceof Mapping mapping) {
            container(mapping, mapping.memo);
        } else if (value instanceof Sequence sequence) {
            container(sequence, sequence.memo);
        } else if (value instanceof Scalar.Tagged tagged) {
            raw("{\"$" + tagged.tag() + "\":\"" + tagged.text() + "\"}");
        } else if (value instanceof Scalar.Real real && !Double.isFinite(real.value())) {
            raw("{\"$float\":\"" + YamlWriter.normalForm(real).replace(".", "") + "\"}");
        } else {
            raw(YamlWriter.normalForm((Scalar) value));
        }
    }

    private void container(Value container, JsonMemo memo) {
        JsonMemo.Json known = memo.recall();
        if (known != null) {
            append(known.bytes());
            urls += known.hasUrl() ? 1 : 0;
            return;
        }
        int start = length;
        int urlsBefore = urls;
        if (container instanceof Mapping mapping) {
            mapping(mapping);
        } else {
            sequence((Sequence) container);
        }
        memo.note(bytes, start, length, urls > urlsBefore);
    }

    private void sequence(Sequence sequence) {
        append('[');
        List<Value> items = sequence.items();
        for (int i = 0; i < items.size(); i++) {
            if (i > 0) {
                append(',');
            }
            value(items.get(i));
        }
        append(']');
    }

    private void mapping(Mapping mapping) {
        List<Entry<Value>> entries = new ArrayList<>(mapping.byIdentity().values());
        entries.sort(BY_NAME);
        append('{');
        for (int i = 0; i < entries.size(); i++) {
            if (i > 0) {
                append(',');
            }
            string(name(entries.get(i).key()));
            append(':');
            value(entries.get(i).value());
        }
        append('}');
    }

    private static String name(Scalar key) {
        return key instanceof Scalar.Text text ? text.text() : "?" + of(key);
    }

    /** Appends a quoted and escaped JSON string. */
    public void string(String text) {
        append('"');
        byte[] encoded = text.getBytes(UTF_8);
        int copied = 0;
        for (int i = 0; i < encoded.length; i++) {
            byte each = encoded[i];
            if (!NEEDS_CARE[each & 0xff]) {
                continue;
            }
            if (each != ':') {
                append(encoded, copied, i);
                raw(escape((char) each));
                copied = i + 1;
            } else if (i + 2 < encoded.length && encoded[i + 1] == '/' && encoded[i + 2] == '/') {
                urls++;
            }
        }
        append(encoded, copied, encoded.length);
        append('"');
    }

    private static String escape(char c) {
        return switch (c) {
            case '"' -> "\\\"";
            case '\\' -> "\\\\";
            case '\n' -> "\\n";
            default -> "\\u" + HexFormat.of().toHexDigits(c);
        };
    }

    /** Appends text that is already JSON, or a piece of JSON, without escaping it. */
    public void raw(String json) {
        urls += json.contains("://") ? 1 : 0;
        append(json.getBytes(UTF_8));
    }

    private void append(char ascii) {
        reserve(1);
        bytes[length++] = (byte) ascii;
    }

    private void append(byte[] more) {
        append(more, 0, more.length);
    }

    private void append(byte[] more, int from, int to) {
        reserve(to - from);
        System.arraycopy(more, from, bytes, length, to - from);
        length += to - from;
    }

    private void reserve(int count) {
        if (length + count > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + count));
        }
    }
}
