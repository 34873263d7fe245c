package io.loligo.facets.yaml;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** A value with no parts. */
public sealed interface Scalar extends Value {
    /** Returns the text as it was written, without quotes. */
    String text();

    /**
     * Returns a lookup key that is equal for scalars that Python treats as the same dict key, such as {@code 1},
     * {@code 1.0} and {@code true}.
     */
    Object identity();

    @Override
    default long weight() {
        return 1L + text().length();
    }

    @Override
    default int depth() {
        return 0;
    }

    @Override
    default String kind() {
        String text = text();
        return "'" + (text.length() > 60 ? text.substring(0, 57) + "..." : text) + "'";
    }

    record Null(Origin origin) implements Scalar {
        @Override
        public String text() {
            return "null";
        }

        @Override
        public Object identity() {
            return Null.class;
        }

        @Override
        public String kind() {
            return "empty";
        }
    }

    record Bool(boolean value, String text, Origin origin) implements Scalar {
        @Override
        public Object identity() {
            return value ? BigInteger.ONE : BigInteger.ZERO;
        }
    }

    record Whole(BigInteger value, String text, Origin origin) implements Scalar {
        @Override
        public Object identity() {
            return value;
        }
    }

    record Real(double value, String text, Origin origin) implements Scalar {
        @Override
        public Object identity() {
            boolean whole = Double.isFinite(value) && value == Math.rint(value);
            return whole ? new BigDecimal(value).toBigInteger() : (Object) value;
        }

        /**
         * Returns the shortest decimal that parses back to {@code value}. Before Java 19, {@code Double.toString} may
         * give a longer one.
         */
        public static String spell(double value) {
            if (!Double.isFinite(value)) {
                return Double.isNaN(value) ? ".nan" : value > 0 ? ".inf" : "-.inf";
            }
            // Different decimals of up to 15 digits parse to different doubles, so a result this short is already the
            // shortest.
            String quick = Double.toString(value);
            if (quick.length() <= 15 && !quick.contains("E")) {
                return quick;
            }
            BigDecimal exact = new BigDecimal(value);
            for (int digits = 1; ; digits++) {
                BigDecimal rounded = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
                if (rounded.doubleValue() == value) {
                    String plain = rounded.toPlainString();
                    return plain.contains(".") ? plain : plain + ".0";
                }
            }
        }
    }

    record Text(String text, Origin origin) implements Scalar {
        @Override
        public Object identity() {
            return text;
        }
    }

    /** A date, a timestamp or binary data. Loligo only passes these on, so it keeps just their normal form. */
    record Tagged(String tag, String text, Origin origin) implements Scalar {
        static final String DATE = "date";
        static final String TIMESTAMP = "timestamp";
        static final String BINARY = "binary";

        @Override
        public Object identity() {
            return List.of(tag, text);
        }
    }
}
