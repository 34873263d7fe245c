package io.loligo.facets.yaml;

import static java.util.stream.Collectors.joining;

import java.util.Set;

/** Formats a value as Python's {@code str} does, because that is the form that teuthology compares and prints. */
public final class PythonText {
    private PythonText() {}

    public static String of(Value value) {
        if (value instanceof Sequence list) {
            return list.items().stream().map(PythonText::inner).collect(joining(", ", "[", "]"));
        } else if (value instanceof Mapping mapping) {
            return mapping.entries().stream()
                    .map(entry -> inner(entry.key()) + ": " + inner(entry.value()))
                    .collect(joining(", ", "{", "}"));
        } else if (value instanceof Scalar.Bool bool) {
            return bool.value() ? "True" : "False";
        }
        return value.isNull() ? "None" : YamlWriter.normalForm((Scalar) value);
    }

    /** Whether Python would treat the value as true. Null, false, zero and anything empty are false. */
    public static boolean isTruthy(Value value) {
        return value instanceof Scalar.Text text
                ? !text.text().isEmpty()
                : !Set.of("None", "False", "0", "0.0", "[]", "{}").contains(of(value));
    }

    private static String inner(Value value) {
        if (!(value instanceof Scalar.Text text)) {
            return of(value);
        }
        String escaped = text.text().replace("\\", "\\\\").replace("\n", "\\n");
        return escaped.contains("'") && !escaped.contains("\"")
                ? '"' + escaped + '"'
                : "'" + escaped.replace("'", "\\'") + "'";
    }
}
