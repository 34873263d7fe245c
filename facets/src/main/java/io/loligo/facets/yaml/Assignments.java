package io.loligo.facets.yaml;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Reads the arguments of {@code --set} and {@code --env} as mappings. Errors never quote a value, since it may be a
 * password.
 */
public final class Assignments {
    private static final Origin SET = new Origin("--set", 0);
    private static final Origin ENV = new Origin("--env", 0);

    private Assignments() {}

    /** Splits {@code a.b} into its keys. A dot after a backslash is part of a key. */
    public static List<String> keyPath(String written) {
        return Stream.of(written.split("(?<!\\\\)\\.", -1))
                .map(key -> key.replace("\\.", "."))
                .toList();
    }

    /** Turns {@code a.b=1} into the mapping {@code {a: {b: 1}}}. */
    public static Mapping setting(String written) {
        int equals = written.indexOf('=');
        List<String> path = keyPath(written.substring(0, Math.max(0, equals)));
        if (path.contains("") || path.size() > Limits.NESTING) {
            throw new InputException("--set takes KEY.PATH=VALUE, as in --set overrides.install.flavor=debug.");
        }
        Value value = value(written.substring(equals + 1));
        for (int depth = path.size() - 1; depth >= 0; depth--) {
            // A job's 'openstack' is a list of entries, so a path into that key adds an entry.
            boolean addsEntry = depth == 0 && path.size() > 1 && path.get(0).equals("openstack");
            value = Mapping.of(Map.of(path.get(depth), addsEntry ? List.of(value) : value), SET);
        }
        return value.asMapping("a setting");
    }

    /**
     * Parses numbers, booleans and text that starts with a bracket, brace or quote as YAML. Rejects null, and takes
     * anything else as a literal string.
     */
    private static Value value(String text) {
        if (text.matches("(?s)[\\[{\"'].*")) {
            return YamlReader.parse(text, SET.source());
        }
        String type = text.isEmpty() ? "str" : ScalarTypes.implied(text);
        if (type.equals("null")) {
            throw new InputException(
                    "--set merges, and a null erases nothing. For the text itself, put it in YAML's quotes.");
        }
        return ScalarTypes.construct(type.matches("bool|int|float") ? type : "str", text, SET);
    }

    /** Turns {@code A=1} into the mapping {@code {env: {A: '1'}}}. */
    public static Mapping variable(String written) {
        int equals = written.indexOf('=');
        if (equals < 1) {
            throw new InputException(
                    "--env takes NAME=VALUE. To pass a variable of your shell without showing its value, list its name in the job's 'secrets'.");
        }
        return Mapping.of(Map.of("env", Map.of(written.substring(0, equals), written.substring(equals + 1))), ENV);
    }
}
