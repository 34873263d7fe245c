package io.loligo.facets.yaml;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A YAML mapping, which keeps its keys in the order of their first appearance. */
public final class Mapping implements Value {
    public static final Mapping EMPTY = new Mapping(Map.of(), Origin.BUILT_IN);

    final JsonMemo memo = new JsonMemo();
    private final Map<Object, Entry<Value>> byIdentity;
    private final Origin origin;
    private final SizeTracker bulk = new SizeTracker();

    /** Takes ownership of the map, without copying it. */
    Mapping(Map<Object, Entry<Value>> byIdentity, Origin origin) {
        this.byIdentity = byIdentity;
        this.origin = origin;
        for (Entry<Value> entry : byIdentity.values()) {
            bulk.add(entry.key(), origin);
            bulk.add(entry.value(), origin);
        }
    }

    public static Mapping of(Map<String, ?> plain, Origin origin) {
        return (Mapping) Value.of(plain, origin);
    }

    public Collection<Entry<Value>> entries() {
        return Collections.unmodifiableCollection(byIdentity.values());
    }

    Map<Object, Entry<Value>> byIdentity() {
        return byIdentity;
    }

    public List<String> keys() {
        return byIdentity.values().stream().map(entry -> entry.key().text()).toList();
    }

    public boolean has(String key) {
        return byIdentity.containsKey(key);
    }

    /** Returns where the key was written. The key must be present. */
    public Origin originOf(String key) {
        return requireNonNull(byIdentity.get(key)).key().origin();
    }

    /** Returns the key's value, or empty if the key is absent or its value is null. */
    public Optional<Value> get(String key) {
        Entry<Value> entry = byIdentity.get(key);
        return entry == null || entry.value().isNull() ? Optional.empty() : Optional.of(entry.value());
    }

    public Optional<String> text(String key) {
        return get(key).map(value -> value.asText("'" + key + "'"));
    }

    public Optional<Boolean> flag(String key) {
        return get(key).map(value -> value.asBoolean("'" + key + "'"));
    }

    public Optional<Double> number(String key) {
        return get(key).map(value -> value.asNumber("'" + key + "'"));
    }

    public Optional<Integer> count(String key) {
        if (number(key)
                .filter(number -> number % 1 != 0 || number > Integer.MAX_VALUE)
                .isPresent()) {
            throw originOf(key).problem("'" + key + "' must be a whole number up to " + Integer.MAX_VALUE + ".");
        }
        return number(key).map(Double::intValue);
    }

    public Optional<Duration> duration(String key) {
        return get(key).map(value -> value.asDuration("'" + key + "'"));
    }

    /** Returns the key's value as a list of strings. A single string counts as a list of one. */
    public List<String> texts(String key) {
        return get(key).map(Value::asOneOrMore).orElse(List.of()).stream()
                .map(item -> item.asText("an item of '" + key + "'"))
                .toList();
    }

    public Mapping mapping(String key) {
        return get(key).map(value -> value.asMapping("'" + key + "'")).orElseGet(() -> new Mapping(Map.of(), origin));
    }

    public List<Value> list(String key) {
        return get(key).map(value -> value.asList("'" + key + "'")).orElse(List.of());
    }

    /** Returns a copy in which {@code key} has this value. An old value is replaced, not merged. */
    public Mapping with(String key, Object value) {
        Value given = Value.of(value, Origin.BUILT_IN);
        Entry<Value> old = byIdentity.get(key);
        Map<Object, Entry<Value>> changed = new LinkedHashMap<>(byIdentity);
        changed.put(key, new Entry<>(old == null ? new Scalar.Text(key, given.origin()) : old.key(), given));
        return new Mapping(changed, origin);
    }

    public Mapping without(String key) {
        return without(List.of(key));
    }

    public Mapping without(Collection<String> keys) {
        if (keys.stream().noneMatch(this::has)) {
            return this;
        }
        Map<Object, Entry<Value>> changed = new LinkedHashMap<>(byIdentity);
        keys.forEach(changed::remove);
        return new Mapping(changed, origin);
    }

    /** Returns a copy with {@code later} merged on top. */
    public Mapping merge(Mapping later) {
        return Merge.onto(this, later).freeze().asMapping("a merged mapping");
    }

    /** Throws if there is a key that is not in {@code known}, and otherwise returns this mapping. */
    public Mapping allowOnly(String what, Collection<String> known) {
        List<String> problems = new ArrayList<>(0);
        for (Entry<Value> entry : byIdentity.values()) {
            String key = entry.key().text();
            if (!known.contains(key)) {
                problems.add(
                        entry.key().origin() + ": " + what + " has no key '" + key + "'. " + Words.suggest(key, known));
            }
        }
        InputException.throwIfAny(problems);
        return this;
    }

    /**
     * Returns a message for each key that looks like a misspelling of a known one. Use this where unknown keys are
     * allowed.
     */
    public List<String> nearMisses(Collection<String> known) {
        List<String> messages = new ArrayList<>();
        for (Entry<Value> entry : byIdentity.values()) {
            String key = entry.key().text();
            if (!known.contains(key)) {
                Words.nearMiss(key, known)
                        .ifPresent(meant -> messages.add(entry.key().origin() + ": the key '" + key
                                + "' has no meaning here. Did you mean '" + meant + "'?"));
            }
        }
        return messages;
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public long weight() {
        return bulk.weight();
    }

    @Override
    public int depth() {
        return bulk.depth();
    }

    @Override
    public String kind() {
        return "a mapping";
    }

    @Override
    public String toString() {
        return CanonicalJson.of(this);
    }
}
