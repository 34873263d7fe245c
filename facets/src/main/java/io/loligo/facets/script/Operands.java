package io.loligo.facets.script;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.Scalar;
import java.util.List;
import java.util.Optional;

/** The arguments of a call from a script. */
record Operands(String function, List<Part> all) {
    Optional<Part> optional(int position) {
        return position < all.size() ? Optional.of(all.get(position)) : Optional.empty();
    }

    Part at(int position) {
        return optional(position)
                .orElseThrow(
                        () -> new InputException("'" + function + "' needs " + Words.count(position + 1L, "argument")));
    }

    String text(int position) {
        if (at(position) instanceof Scalar.Text text) {
            return text.text();
        }
        throw new InputException(
                "'" + function + "' needs text, but got " + at(position).kind());
    }
}
