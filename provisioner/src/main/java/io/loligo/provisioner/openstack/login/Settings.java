package io.loligo.provisioner.openstack.login;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An account's settings, by their names in clouds.yaml. The keys under {@code auth} are flattened into the top level.
 */
record Settings(Map<String, Value> byKey) {
    static final Settings NONE = new Settings(Map.of());

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\w+)}");

    /** Reads an entry of clouds.yaml. Dashes in keys become underscores. */
    static Settings of(Mapping entry) {
        Map<String, Value> byKey = new LinkedHashMap<>();
        Stream.concat(entry.without("auth").entries().stream(), entry.mapping("auth").entries().stream())
                .filter(setting -> !setting.value().isNull())
                .forEach(setting -> byKey.put(setting.key().text().replace('-', '_'), setting.value()));
        return new Settings(byKey);
    }

    /** Reads the OS_* variables: {@code OS_REGION_NAME} becomes {@code region_name}, and so on. */
    static Settings of(Environment environment) {
        Map<String, Value> byKey = new TreeMap<>();
        environment.variables().forEach((name, value) -> {
            if (name.startsWith("OS_") && !value.isEmpty() && !name.equals("OS_CLOUD")) {
                byKey.put(
                        name.substring("OS_".length()).toLowerCase(Locale.ROOT), Value.of(value, new Origin(name, 0)));
            }
        });
        return new Settings(byKey);
    }

    static String variable(String key) {
        return "OS_" + key.toUpperCase(Locale.ROOT);
    }

    Settings overriddenBy(Settings later) {
        Map<String, Value> both = new LinkedHashMap<>(byKey);
        both.putAll(later.byKey);
        return new Settings(both);
    }

    Settings with(String key, String value) {
        return overriddenBy(new Settings(Map.of(key, Value.of(value, Origin.BUILT_IN))));
    }

    Settings only(Predicate<String> keys) {
        Map<String, Value> kept = new LinkedHashMap<>(byKey);
        kept.keySet().removeIf(keys.negate());
        return new Settings(kept);
    }

    boolean has(String... keys) {
        return first(keys).isPresent();
    }

    /** Returns the text of the first of these keys that is set. */
    Optional<String> first(String... keys) {
        return Stream.of(keys)
                .filter(byKey::containsKey)
                .map(key -> requireNonNull(byKey.get(key)).asText("'" + key + "'"))
                .filter(text -> !text.isEmpty())
                .findFirst();
    }

    /** Like {@link #first}, with placeholders such as {@code {region_name}} filled in. */
    Optional<String> filledIn(String... keys) {
        return first(keys)
                .map(text -> PLACEHOLDER
                        .matcher(text)
                        .replaceAll(name ->
                                Matcher.quoteReplacement(first(name.group(1)).orElse(name.group()))));
    }

    List<Value> list(String key) {
        return Optional.ofNullable(byKey.get(key)).map(Value::asOneOrMore).orElse(List.of());
    }

    /** Returns the items of the first of these keys that is set. Its value may be a list or comma-separated text. */
    List<String> texts(String... keys) {
        return Stream.of(keys)
                .filter(byKey::containsKey)
                .limit(1)
                .flatMap(key -> list(key).stream()
                        .flatMap(item -> Stream.of(item.asText("'" + key + "'").split(","))))
                .map(String::strip)
                .filter(text -> !text.isEmpty())
                .toList();
    }

    Optional<Boolean> flag(String key) {
        return first(key).map(text -> !text.matches("(?i)false|no|off|0"));
    }
}
