package io.loligo.runner.findings;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.collect.Lists;
import io.loligo.facets.Words;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A job's test cases as the store and the archive keep them: lines of JSON, in blocks, with the failed cases first. A
 * block is one row of the store, so that 100,000 cases are written quickly, and a page reads only the block that it
 * shows.
 */
public record Cases(List<String> blocks) {
    public static final Cases NONE = new Cases(List.of());
    public static final int PER_BLOCK = 1000;

    private static final JsonFactory JSON = new JsonFactory().setRootValueSeparator("\n");

    /** Packs the cases into blocks, sorted by status. Cases of one status keep their order. */
    public static Cases of(List<TestCase> cases) {
        List<TestCase> sorted = new ArrayList<>(cases);
        sorted.sort(Comparator.comparing(TestCase::status));
        return new Cases(
                Lists.partition(sorted, PER_BLOCK).stream().map(Cases::write).toList());
    }

    /** Splits the joined text of all blocks into blocks again. */
    public static Cases ofText(String text) {
        return new Cases(Lists.partition(text.lines().toList(), PER_BLOCK).stream()
                .map(lines -> String.join("\n", lines) + "\n")
                .toList());
    }

    public List<TestCase> all() {
        List<TestCase> cases = new ArrayList<>();
        blocks.forEach(block -> read(block, cases, 0, PER_BLOCK));
        return cases;
    }

    /** Returns a range of one block's cases, and skips over the others. */
    public static List<TestCase> part(String block, int skip, int limit) {
        List<TestCase> cases = new ArrayList<>();
        read(block, cases, skip, limit);
        return cases;
    }

    private static String write(List<TestCase> cases) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = JSON.createGenerator(text)) {
            for (TestCase each : cases) {
                out.writeStartObject();
                out.writeStringField("name", each.name());
                out.writeStringField("status", each.status().word());
                out.writeNumberField("micros", each.duration().toNanos() / 1000);
                if (!each.message().isEmpty()) {
                    out.writeStringField("message", each.message());
                }
                if (!each.details().isEmpty()) {
                    out.writeStringField("details", each.details());
                }
                out.writeEndObject();
            }
            out.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void read(String block, List<TestCase> cases, int skip, int limit) {
        try (JsonParser in = JSON.createParser(block)) {
            for (int index = 0; index < skip + limit && in.nextToken() == JsonToken.START_OBJECT; index++) {
                if (index < skip) {
                    in.skipChildren();
                } else {
                    cases.add(read(in));
                }
            }
        } catch (IOException | IllegalArgumentException e) {
            cases.add(new TestCase(
                    "(the other cases)", TestCase.Status.SKIP, Duration.ZERO, "Their record is damaged.", ""));
        }
    }

    private static TestCase read(JsonParser in) throws IOException {
        Map<String, String> fields = new HashMap<>();
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
            in.nextToken();
            fields.put(key, in.getValueAsString(""));
            in.skipChildren();
        }
        return new TestCase(
                fields.getOrDefault("name", ""),
                TestCase.Status.valueOf(fields.getOrDefault("status", "").toUpperCase(Locale.ROOT)),
                Duration.ofNanos(1000 * Long.parseLong(fields.getOrDefault("micros", "0"))),
                fields.getOrDefault("message", ""),
                fields.getOrDefault("details", ""));
    }

    @Override
    public String toString() {
        return Words.count(blocks.size(), "block") + " of cases";
    }
}
