package io.loligo.facets.matrix;

import io.loligo.facets.InputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Part {@code index} of {@code parts}, as in {@code --subset 2/10}. */
public record Subset(long index, long parts) {
    public static final Subset WHOLE = new Subset(0, 1);

    public static Subset parse(String text) {
        Matcher numbers =
                Pattern.compile("\\s*([0-9]{1,15})\\s*/\\s*([0-9]{1,15})\\s*").matcher(text);
        if (!numbers.matches()) {
            throw new InputException("The subset '" + text + "' is not of the form INDEX/PARTS. Try 0/10.");
        }
        Subset subset = new Subset(Long.parseLong(numbers.group(1)), Long.parseLong(numbers.group(2)));
        if (subset.parts > 1 && subset.index >= subset.parts) {
            throw new InputException(
                    "The subset " + text + " does not exist. The index runs from 0 to " + (subset.parts - 1) + ".");
        }
        return subset;
    }

    @Override
    public String toString() {
        return index + "/" + parts;
    }
}
