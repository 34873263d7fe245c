package io.loligo.facets.yaml;

import java.util.stream.IntStream;

/** Rewrites the strings in a YAML value, including its keys. Every value keeps its file and line. */
public final class Texts {
    private Texts() {}

    public interface Change {
        /**
         * Returns the replacement for the text at a path such as {@code /tasks/0/workunit/repo}. In the path, ?
         * replaces any key that is not a simple word.
         */
        String apply(String path, String text);
    }

    /** Applies the change to all values and keys, except the top-level keys. */
    public static Mapping change(Mapping top, Change change) {
        return mapping(top, "", change);
    }

    private static Mapping mapping(Mapping mapping, String path, Change change) {
        DraftMapping changed = new DraftMapping(mapping.origin());
        for (Entry<Value> entry : mapping.entries()) {
            String step = entry.key().text().matches("[\\w.-]+") ? entry.key().text() : "?";
            Scalar key = path.isEmpty() ? entry.key() : scalar(entry.key(), path + ":" + changed.size(), change);
            // The change may have made two keys equal. Pad this one with spaces so that neither entry is lost.
            while (changed.get(key.identity()) != null) {
                key = new Scalar.Text(key.text() + " ", key.origin());
            }
            changed.put(key, value(entry.value(), path + "/" + step, change));
        }
        return changed.freeze();
    }

    private static Value value(Value value, String path, Change change) {
        if (value instanceof Mapping mapping) {
            return mapping(mapping, path, change);
        } else if (value instanceof Sequence list) {
            return new Sequence(
                    IntStream.range(0, list.items().size())
                            .mapToObj(index -> value(list.items().get(index), path + "/" + index, change))
                            .toList(),
                    list.origin());
        }
        return scalar((Scalar) value, path, change);
    }

    private static Scalar scalar(Scalar scalar, String path, Change change) {
        String text = scalar.isNull() ? scalar.text() : change.apply(path, scalar.text());
        return text.equals(scalar.text()) ? scalar : new Scalar.Text(text, scalar.origin());
    }
}
