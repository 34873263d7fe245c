package io.loligo.facets.yaml;

import io.loligo.facets.Durations;
import io.loligo.facets.InputException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * An immutable YAML value. The {@code as} methods convert it to one type, or throw an error with its file and line;
 * their argument names the value in that error.
 */
public sealed interface Value extends Part permits Scalar, Sequence, Mapping {
    /** Returns the size with aliases expanded; see {@link Limits#EXPANDED_SIZE}. */
    long weight();

    int depth();

    @Override
    default Value freeze() {
        return this;
    }

    default boolean isNull() {
        return this instanceof Scalar.Null;
    }

    /** Reads this value as a mapping. Null gives an empty mapping. */
    default Mapping asMapping(String what) {
        if (this instanceof Mapping mapping) {
            return mapping;
        }
        if (isNull()) {
            return new Mapping(Map.of(), origin());
        }
        throw mustBe(what, "a mapping", "");
    }

    /** Reads this value as a list. Null gives an empty list. */
    default List<Value> asList(String what) {
        if (this instanceof Sequence sequence) {
            return sequence.items();
        }
        if (isNull()) {
            return List.of();
        }
        String first = this instanceof Mapping mapping && !mapping.keys().isEmpty()
                ? "'" + mapping.keys().get(0) + "'"
                : "it";
        throw mustBe(what, "a list", " Put a dash before " + first + ".");
    }

    /**
     * Reads any scalar except null as it was written, so the version {@code 20.10} and the command {@code false} keep
     * their text.
     */
    default String asText(String what) {
        if (this instanceof Scalar scalar && !isNull()) {
            return scalar.text();
        }
        throw mustBe(what, "text", this instanceof Mapping ? " Text that holds ': ' needs quotes." : "");
    }

    /** Returns a list's items, an empty list for null, or any other value as a list of one. */
    default List<Value> asOneOrMore() {
        return this instanceof Sequence || isNull() ? asList("it") : List.of(this);
    }

    /** Reads this value as a duration: seconds, or a number with a unit. */
    default Duration asDuration(String what) {
        try {
            return this instanceof Scalar.Whole || this instanceof Scalar.Real
                    ? Durations.ofSeconds(asNumber(what))
                    : Durations.parse(asText(what));
        } catch (InputException e) {
            throw mustBe(what, "a length of time", " Give seconds, or a number with a unit, as in 90s, 20m or 4h.");
        }
    }

    /** Reads this value as a regular expression in Java's syntax. */
    default Pattern asPattern(String what) {
        try {
            return Pattern.compile(asText(what));
        } catch (PatternSyntaxException e) {
            throw mustBe(what, "a regular expression", " " + e.getDescription() + ".");
        }
    }

    default boolean asBoolean(String what) {
        if (this instanceof Scalar.Bool bool) {
            return bool.value();
        }
        throw mustBe(what, "true or false", "");
    }

    /** Reads this value as a finite, non-negative number. The number may be quoted. */
    default double asNumber(String what) {
        double number = Double.NaN;
        if (this instanceof Scalar.Whole whole) {
            number = whole.value().doubleValue();
        } else if (this instanceof Scalar.Real real) {
            number = real.value();
        } else if (this instanceof Scalar.Text text && text.text().strip().matches("[0-9]+(\\.[0-9]+)?")) {
            number = Double.parseDouble(text.text());
        }
        if (!Double.isFinite(number) || number < 0) {
            throw mustBe(what, "a number of 0 or more", "");
        }
        return number;
    }

    private InputException mustBe(String what, String expected, String advice) {
        return origin().problem(what + " must be " + expected + ", but is " + kind() + "." + advice);
    }

    /**
     * Converts Java's null, booleans, numbers, collections and maps to values. Any other object is converted to its
     * string.
     */
    static Value of(@Nullable Object plain, Origin origin) {
        if (plain == null) {
            return new Scalar.Null(origin);
        } else if (plain instanceof Value value) {
            return value;
        } else if (plain instanceof Boolean bool) {
            return new Scalar.Bool(bool, bool.toString(), origin);
        } else if (plain instanceof Double real) {
            return new Scalar.Real(real, Scalar.Real.spell(real), origin);
        } else if (plain instanceof Number whole) {
            return new Scalar.Whole(new BigInteger(whole.toString()), whole.toString(), origin);
        } else if (plain instanceof Collection<?> items) {
            return new Sequence(items.stream().map(item -> of(item, origin)).toList(), origin);
        } else if (plain instanceof Map<?, ?> entries) {
            DraftMapping draft = new DraftMapping(origin);
            entries.forEach((key, value) -> draft.put(String.valueOf(key), of(value, origin)));
            return draft.freeze();
        }
        return new Scalar.Text(plain.toString(), origin);
    }
}
