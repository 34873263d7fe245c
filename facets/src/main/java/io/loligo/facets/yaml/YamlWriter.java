package io.loligo.facets.yaml;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Map;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.emitter.Emitter;
import org.yaml.snakeyaml.events.DocumentEndEvent;
import org.yaml.snakeyaml.events.DocumentStartEvent;
import org.yaml.snakeyaml.events.ImplicitTuple;
import org.yaml.snakeyaml.events.MappingEndEvent;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.events.SequenceEndEvent;
import org.yaml.snakeyaml.events.SequenceStartEvent;
import org.yaml.snakeyaml.events.StreamEndEvent;
import org.yaml.snakeyaml.events.StreamStartEvent;

/** Writes block-style YAML that both Loligo and PyYAML read back as the same value. */
public final class YamlWriter {
    private YamlWriter() {}

    public static String write(Map<String, ?> plain) {
        return write(Value.of(plain, Origin.BUILT_IN));
    }

    public static String write(Value value) {
        DumperOptions options = new DumperOptions();
        options.setSplitLines(false);
        StringWriter text = new StringWriter();
        Emitter out = new Emitter(text, options);
        try {
            out.emit(new StreamStartEvent(null, null));
            out.emit(new DocumentStartEvent(null, null, false, null, null));
            emit(value, out);
            out.emit(new DocumentEndEvent(null, null, false));
            out.emit(new StreamEndEvent(null, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** Formats a scalar, or an empty list or mapping, on one line. */
    public static String oneLine(Value value) {
        String text = write(value).strip();
        return text.contains("\n") || text.isEmpty() ? CanonicalJson.of(value) : text;
    }

    private static void emit(Value value, Emitter out) throws IOException {
        if (value instanceof Mapping mapping) {
            out.emit(new MappingStartEvent(null, null, true, null, null, FlowStyle.BLOCK));
            for (Entry<Value> entry : mapping.entries()) {
                emit(entry.key(), out);
                emit(entry.value(), out);
            }
            out.emit(new MappingEndEvent(null, null));
        } else if (value instanceof Sequence sequence) {
            out.emit(new SequenceStartEvent(null, null, true, null, null, FlowStyle.BLOCK));
            for (Value item : sequence.items()) {
                emit(item, out);
            }
            out.emit(new SequenceEndEvent(null, null));
        } else {
            out.emit(event((Scalar) value));
        }
    }

    private static ScalarEvent event(Scalar scalar) {
        if (scalar instanceof Scalar.Text) {
            String text = scalar.text();
            boolean readsAsText = ScalarTypes.implied(text).equals("str") && !text.equals("<<");
            ScalarStyle style = text.contains("\n") ? ScalarStyle.LITERAL : ScalarStyle.PLAIN;
            if (needsEscapes(text)) {
                style = ScalarStyle.DOUBLE_QUOTED;
            }
            return new ScalarEvent(null, null, new ImplicitTuple(readsAsText, true), text, null, null, style);
        }
        boolean binary = scalar instanceof Scalar.Tagged tagged && tagged.tag().equals(Scalar.Tagged.BINARY);
        String tag = binary ? YamlReader.STANDARD_TAG + Scalar.Tagged.BINARY : null;
        return new ScalarEvent(
                null, tag, new ImplicitTuple(!binary, false), normalForm(scalar), null, null, ScalarStyle.PLAIN);
    }

    /**
     * Whether the text has a character that YAML 1.1 treats as a line break or byte-order mark, and that only double
     * quotes preserve.
     */
    private static boolean needsEscapes(String text) {
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029 || c == 0xfeff) {
                return true;
            }
        }
        return false;
    }

    static String normalForm(Scalar scalar) {
        if (scalar instanceof Scalar.Bool bool) {
            return Boolean.toString(bool.value());
        } else if (scalar instanceof Scalar.Whole whole) {
            return whole.value().bitLength() < Long.SIZE
                    ? Long.toString(whole.value().longValue())
                    : whole.value().toString();
        } else if (scalar instanceof Scalar.Real real) {
            return Scalar.Real.spell(real.value());
        }
        return scalar.text();
    }
}
