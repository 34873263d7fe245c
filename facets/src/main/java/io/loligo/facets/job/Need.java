package io.loligo.facets.job;

import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of the five resource requirements that a job can set for a node. */
public enum Need {
    RAM("machine", "ram", "MB", 8000),
    DISK("machine", "disk", "GB", 20),
    CPUS("machine", "cpus", "", 1),
    VOLUME_COUNT("volumes", "count", "", 0),
    VOLUME_SIZE("volumes", "size", "GB", 1);

    private static final Pattern WITH_UNIT = Pattern.compile("(?i)\\s*([0-9]+(?:\\.[0-9]+)?)\\s*([KMGT])(?:i?B)?\\s*");
    private static final String PREFIXES = "KMGT";

    public final String section;
    public final String key;
    final int builtIn;
    private final String unit;

    Need(String section, String key, String unit, int builtIn) {
        this.section = section;
        this.key = key;
        this.unit = unit;
        this.builtIn = builtIn;
    }

    /** Returns the requirement's name in JSON and in explanations. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /**
     * Reads an amount and converts it to this requirement's unit. Both GB and GiB mean powers of 1024, as in OpenStack.
     */
    double read(Value value) {
        if (!unit.isEmpty() && value instanceof Scalar.Text text) {
            Matcher sized = WITH_UNIT.matcher(text.text());
            if (sized.matches()) {
                int steps =
                        PREFIXES.indexOf(sized.group(2).toUpperCase(Locale.ROOT)) - PREFIXES.indexOf(unit.charAt(0));
                return Double.parseDouble(sized.group(1)) * Math.pow(1024, steps);
            }
        }
        return value.asNumber("'" + key + "'" + (unit.isEmpty() ? "" : " (in " + unit + ", or with a unit as in 32G)"));
    }
}
