package io.loligo.facets.job;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The minimum resources of a node, each with the file and line that asked for it. */
public record Requirements(Map<Need, Amount> amounts) {
    public static final Requirements BUILT_IN = new Requirements(Arrays.stream(Need.values())
            .collect(Collectors.toUnmodifiableMap(need -> need, need -> new Amount(need.builtIn, Origin.BUILT_IN))));

    private static final List<String> SECTIONS = List.of("machine", "volumes");

    public record Amount(double value, Origin origin) {
        @Override
        public String toString() {
            return value == (long) value ? Long.toString((long) value) : Scalar.Real.spell(value);
        }
    }

    public Amount amount(Need need) {
        return requireNonNull(amounts.get(need));
    }

    /** Returns the amount rounded up, since clouds take only whole numbers. */
    public int get(Need need) {
        return (int) Math.ceil(amount(need).value());
    }

    /**
     * Returns a copy in which the amounts in the site's {@code openstack} section replace these, even if they are
     * lower.
     */
    public Requirements replacedBy(Mapping section) {
        Map<Need, Amount> replaced = new EnumMap<>(amounts);
        replaced.putAll(read(section));
        return new Requirements(replaced);
    }

    Requirements raisedTo(Map<Need, Amount> asked) {
        Map<Need, Amount> raised = new EnumMap<>(amounts);
        asked.forEach((need, amount) ->
                raised.merge(need, amount, (old, later) -> later.value() > old.value() ? later : old));
        return new Requirements(raised);
    }

    static Map<Need, Amount> read(Mapping entry) {
        Map<Need, Amount> asked = new EnumMap<>(Need.class);
        for (Entry<Value> part : entry.entries()) {
            String name = part.key().text();
            if (!SECTIONS.contains(name)) {
                continue;
            }
            if (part.value().isNull()) {
                throw part.key().origin().problem("'" + name + "' is empty. Indent its keys under it, or remove it.");
            }
            Map<String, Need> needs = new LinkedHashMap<>();
            for (Need need : Need.values()) {
                if (need.section.equals(name)) {
                    needs.put(need.key, need);
                }
            }
            for (Entry<Value> field : part.value()
                    .asMapping("'" + name + "'")
                    .allowOnly("'" + name + "'", needs.keySet())
                    .entries()) {
                Need need = requireNonNull(needs.get(field.key().text()));
                asked.put(
                        need, new Amount(need.read(field.value()), field.value().origin()));
            }
        }
        return asked;
    }
}
