package io.loligo.facets.yaml;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Resolves a scalar's type by PyYAML's rules, which differ slightly from those of both YAML 1.1 and SnakeYAML. */
final class ScalarTypes {
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
    private static final Set<String> TRUES = Set.of("yes", "Yes", "YES", "true", "True", "TRUE", "on", "On", "ON");
    private static final Set<String> FALSES = Set.of("no", "No", "NO", "false", "False", "FALSE", "off", "Off", "OFF");
    private static final String BASE_60 = "(?::[0-5]?[0-9])++";
    private static final Pattern WHOLE =
            Pattern.compile("[-+]?(?:0b[01_]+|0x[0-9a-fA-F_]+|0[0-7_]*|[1-9][0-9_]*(?:" + BASE_60 + ")?)");
    private static final Pattern REAL =
            Pattern.compile("(?:[-+]?[0-9][0-9_]*\\.[0-9_]*|\\.[0-9][0-9_]*)(?:[eE][-+][0-9]+)?" + "|[-+]?[0-9][0-9_]*"
                    + BASE_60 + "\\.[0-9_]*|[-+]?\\.(?:inf|Inf|INF)|\\.(?:nan|NaN|NAN)");
    private static final Pattern MOMENT = Pattern.compile("([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})"
            + "(?:(?:[Tt]|[ \\t]+)([0-9]{1,2}):([0-9]{2}):([0-9]{2})(?:\\.([0-9]*))?"
            + "(?:[ \\t]*(Z|([-+])([0-9]{1,2})(?::([0-9]{2}))?))?)?");

    private ScalarTypes() {}

    /** Returns the standard tag that unquoted text implies. */
    static String implied(String text) {
        if (NULLS.contains(text)) {
            return "null";
        }
        if (TRUES.contains(text) || FALSES.contains(text)) {
            return "bool";
        }
        if ("+-.0123456789".indexOf(text.charAt(0)) < 0) {
            return text.equals("=") ? "value" : "str";
        }
        if (WHOLE.matcher(text).matches()) {
            return "int";
        }
        if (REAL.matcher(text).matches()) {
            return "float";
        }
        Matcher moment = MOMENT.matcher(text);
        return moment.matches() && (moment.group(4) != null || text.length() == 10) ? "timestamp" : "str";
    }

    static Scalar construct(String tag, String text, Origin origin) {
        try {
            return switch (tag) {
                case "str" -> new Scalar.Text(text, origin);
                case "null" -> new Scalar.Null(origin);
                case "bool" -> new Scalar.Bool(bool(text), text, origin);
                case "int" -> new Scalar.Whole(whole(digits(text, origin)), text, origin);
                case "float" -> new Scalar.Real(real(digits(text, origin).toLowerCase(Locale.ROOT)), text, origin);
                case "timestamp" -> moment(text, origin);
                case "binary" ->
                    new Scalar.Tagged(
                            Scalar.Tagged.BINARY,
                            Base64.getEncoder()
                                    .encodeToString(Base64.getMimeDecoder().decode(text)),
                            origin);
                case "value" -> throw origin.problem("a lone = means something else in YAML. Put it in quotes.");
                default -> throw unknownTag(origin);
            };
        } catch (IllegalArgumentException | DateTimeException e) {
            throw origin.problem(
                    "this value is not a valid " + tag + ". Correct it, or put it in quotes to make it text.");
        }
    }

    static InputException unknownTag(Origin origin) {
        return origin.problem("this tag is not known here. Text that starts with ! needs quotes.");
    }

    private static String digits(String text, Origin origin) {
        if (text.length() > Limits.NUMBER_DIGITS) {
            throw origin.problem("a number has more than " + Limits.NUMBER_DIGITS + " digits. Put it in quotes.");
        }
        return text.strip().replace("_", "");
    }

    private static boolean bool(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        if (!TRUES.contains(word) && !FALSES.contains(word)) {
            throw new IllegalArgumentException(text);
        }
        return TRUES.contains(word);
    }

    private static BigInteger whole(String text) {
        if (text.startsWith("-") || text.startsWith("+")) {
            BigInteger size = whole(text.substring(1));
            return text.startsWith("-") ? size.negate() : size;
        }
        if (text.startsWith("0b") || text.startsWith("0x")) {
            return new BigInteger(text.substring(2), text.startsWith("0b") ? 2 : 16);
        }
        if (text.startsWith("0")) {
            return new BigInteger(text, 8);
        }
        BigInteger sum = BigInteger.ZERO;
        for (String group : text.split(":", -1)) {
            sum = sum.multiply(BigInteger.valueOf(60)).add(new BigInteger(group));
        }
        return sum;
    }

    private static double real(String text) {
        if (text.startsWith("-") || text.startsWith("+")) {
            return (text.startsWith("-") ? -1 : 1) * real(text.substring(1));
        }
        if (text.equals(".inf") || text.equals(".nan")) {
            return text.equals(".inf") ? Double.POSITIVE_INFINITY : Double.NaN;
        }
        // Add the base-60 groups from last to first, so that the rounding matches Python's.
        String[] groups = text.split(":", -1);
        double sum = 0;
        double unit = 1;
        for (int i = groups.length - 1; i >= 0; i--) {
            sum += new BigDecimal(groups[i]).doubleValue() * unit;
            unit *= 60;
        }
        return sum;
    }

    private static Scalar moment(String text, Origin origin) {
        Matcher parts = MOMENT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(text);
        }
        LocalDate date = LocalDate.of(group(parts, 1), group(parts, 2), group(parts, 3));
        if (parts.group(4) == null) {
            return new Scalar.Tagged(Scalar.Tagged.DATE, date.toString(), origin);
        }
        LocalDateTime time = date.atTime(group(parts, 4), group(parts, 5), group(parts, 6));
        String micros = (requireNonNullElse(parts.group(7), "") + "000000").substring(0, 6);
        String zone = parts.group(8) == null
                ? ""
                : String.format(
                        Locale.ROOT,
                        "%s%02d:%02d",
                        requireNonNullElse(parts.group(9), "+"),
                        group(parts, 10),
                        group(parts, 11));
        return new Scalar.Tagged(
                Scalar.Tagged.TIMESTAMP,
                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time) + "." + micros + zone,
                origin);
    }

    private static int group(Matcher parts, int number) {
        return Integer.parseInt(requireNonNullElse(parts.group(number), "0"));
    }
}
