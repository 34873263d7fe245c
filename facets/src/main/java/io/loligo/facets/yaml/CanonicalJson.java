package io.loligo.facets.yaml;

import io.loligo.facets.CodePointOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;

/** JSON in which equal configs are equal bytes, so that they can be compared by digest. See docs/suites.md. */
public final class CanonicalJson {
    private static final Comparator<Entry<Value>> BY_NAME =
            (a, b) -> CodePointOrder.compare(name(a.key()), name(b.key()));

    private CanonicalJson() {}

    public static String of(Value value) {
        StringBuilder json = new StringBuilder();
        append(value, json);
        return json.toString();
    }

    public static void append(Value value, StringBuilder json) {
        if (value instanceof Scalar.Text text) {
            string(text.text(), json);
        } else if (value instanceof Mapping mapping) {
            mapping(mapping, json);
        } else if (value instanceof Sequence sequence) {
            sequence(sequence, json);
        } else if (value instanceof Scalar.Tagged tagged) {
            json.append("{\"$")
                    .append(tagged.tag())
                    .append("\":\"")
                    .append(tagged.text())
                    .append("\"}");
        } else if (value instanceof Scalar.Real real && !Double.isFinite(real.value())) {
            json.append("{\"$float\":\"")
                    .append(YamlWriter.normalForm(real).replace(".", ""))
                    .append("\"}");
        } else {
            json.append(YamlWriter.normalForm((Scalar) value));
        }
    }

    private static void sequence(Sequence sequence, StringBuilder json) {
        if (sequence.memo.recall(json)) {
            return;
        }
        int start = json.length();
        json.append('[');
        List<Value> items = sequence.items();
        for (int i = 0; i < items.size(); i++) {
            append(items.get(i), i == 0 ? json : json.append(','));
        }
        sequence.memo.note(json.append(']'), start);
    }

    private static void mapping(Mapping mapping, StringBuilder json) {
        if (mapping.memo.recall(json)) {
            return;
        }
        int start = json.length();
        List<Entry<Value>> entries = new ArrayList<>(mapping.byIdentity().values());
        entries.sort(BY_NAME);
        json.append('{');
        for (int i = 0; i < entries.size(); i++) {
            string(name(entries.get(i).key()), i == 0 ? json : json.append(','));
            append(entries.get(i).value(), json.append(':'));
        }
        mapping.memo.note(json.append('}'), start);
    }

    private static String name(Scalar key) {
        return key instanceof Scalar.Text text ? text.text() : "?" + of(key);
    }

    public static void string(String text, StringBuilder json) {
        json.append('"');
        int copied = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c == '"' || c == '\\') {
                json.append(text, copied, i).append(escape(c));
                copied = i + 1;
            }
        }
        json.append(copied == 0 ? text : text.substring(copied)).append('"');
    }

    private static String escape(char c) {
        return switch (c) {
            case '"' -> "\\\"";
            case '\\' -> "\\\\";
            case '\n' -> "\\n";
            default -> "\\u" + HexFormat.of().toHexDigits(c);
        };
    }
}
