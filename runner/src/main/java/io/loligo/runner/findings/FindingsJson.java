package io.loligo.runner.findings;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The JSON form of {@link Findings} in the store and the archive. It avoids ObjectMapper, which would slow the start of
 * every run.
 */
public final class FindingsJson {
    private static final JsonFactory JSON = new JsonFactory();

    private FindingsJson() {}

    public static String write(Findings findings) {
        Map<String, Object> metrics = new LinkedHashMap<>();
        findings.metrics()
                .forEach((name, metric) -> metrics.put(
                        name,
                        Fields.given(
                                "value",
                                metric.value(),
                                "better",
                                metric.better().map(Findings.Better::word))));
        return Fields.json(Fields.of(
                "passed",
                findings.counts().passed(),
                "failed",
                findings.counts().failed(),
                "skipped",
                findings.counts().skipped(),
                "failed_cases",
                findings.failedCases().stream()
                        .map(each -> Fields.of(
                                "name",
                                each.name(),
                                "message",
                                each.message(),
                                "offset",
                                each.offset(),
                                "script",
                                each.isScript()))
                        .toList(),
                "excerpt",
                findings.excerpt().stream()
                        .map(line -> Fields.of("offset", line.offset(), "text", line.text(), "gap", line.afterGap()))
                        .toList(),
                "metrics",
                metrics,
                "variant",
                findings.variant(),
                "served_before",
                findings.servedBefore()));
    }

    /**
     * Parses findings. Empty or damaged text gives no findings rather than an error, so that the job's verdict can
     * still be read.
     */
    public static Findings read(String json) {
        if (json.isEmpty()) {
            return Findings.NONE;
        }
        try (JsonParser in = JSON.createParser(json)) {
            in.nextToken();
            return findings(value(in).asMapping("the findings"));
        } catch (IOException | InputException | IllegalArgumentException e) {
            return Findings.NONE;
        }
    }

    private static Findings findings(Mapping keys) {
        Map<String, Findings.Metric> metrics = new TreeMap<>();
        for (String name : keys.mapping("metrics").keys()) {
            Mapping metric = keys.mapping("metrics").mapping(name);
            metrics.put(
                    name,
                    new Findings.Metric(
                            Double.parseDouble(text(metric, "value")),
                            metric.text("better").map(word -> Findings.Better.valueOf(word.toUpperCase(Locale.ROOT)))));
        }
        Map<String, List<String>> servedBefore = new TreeMap<>();
        keys.mapping("served_before")
                .keys()
                .forEach(machine ->
                        servedBefore.put(machine, keys.mapping("served_before").texts(machine)));
        servedBefore.values().removeIf(List::isEmpty);
        return new Findings(
                new Findings.Counts(
                        keys.count("passed").orElse(0),
                        keys.count("failed").orElse(0),
                        keys.count("skipped").orElse(0)),
                items(keys, "failed_cases")
                        .map(each -> new Findings.FailedCase(
                                text(each, "name"),
                                text(each, "message"),
                                Long.parseLong(text(each, "offset")),
                                text(each, "script").equals("true")))
                        .toList(),
                items(keys, "excerpt")
                        .map(line -> new Findings.Line(
                                Long.parseLong(text(line, "offset")),
                                text(line, "text"),
                                text(line, "gap").equals("true")))
                        .toList(),
                metrics,
                text(keys, "variant"),
                servedBefore);
    }

    private static Stream<Mapping> items(Mapping keys, String key) {
        return keys.list(key).stream().map(item -> item.asMapping(key));
    }

    private static String text(Mapping keys, String key) {
        return keys.text(key).orElse("");
    }

    /** Reads the current JSON value, with every scalar as text. */
    private static Value value(JsonParser in) throws IOException {
        if (in.currentToken() == JsonToken.START_OBJECT) {
            Map<String, Value> keys = new LinkedHashMap<>();
            for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                in.nextToken();
                keys.put(key, value(in));
            }
            return Mapping.of(keys, Origin.BUILT_IN);
        } else if (in.currentToken() == JsonToken.START_ARRAY) {
            List<Value> items = new ArrayList<>();
            while (in.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(in));
            }
            return Value.of(items, Origin.BUILT_IN);
        }
        return Value.of(in.getValueAsString(), Origin.BUILT_IN);
    }
}
