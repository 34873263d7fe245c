package io.loligo.facets.describe;

import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A job's merged config and requirements, each value with the file and line that it came from. */
public final class Explanation {
    private static final int COMMENT_COLUMN = 60;

    private final Job job;
    private final Map<String, Requirements> requirements = new LinkedHashMap<>();

    public Explanation(Job job, Requirements siteDefaults) {
        this.job = job;
        Sizing sizing = Sizing.of(job.config(), siteDefaults);
        if (sizing.isPerRole()) {
            job.roles().forEach(node -> requirements.put("node " + requirements.size() + " " + node, sizing.of(node)));
        } else {
            requirements.put("every node", sizing.highest(job));
        }
    }

    /** Returns the config as valid YAML, with the fragments, requirements and origins in comments. */
    public String text() {
        StringBuilder text = new StringBuilder("# " + job.description() + "\n#\n# Fragments, in merge order:\n");
        job.fragments()
                .forEach(fragment -> text.append("#   ").append(fragment.path()).append('\n'));
        requirements.forEach((nodes, needs) -> {
            text.append("#\n# Requirements of ").append(nodes).append(":\n");
            for (Need need : Need.values()) {
                line(
                        text,
                        "#   " + need.label() + ": " + needs.amount(need),
                        needs.amount(need).origin());
            }
        });
        write(job.config(), "", "", text.append('\n'));
        return text.toString();
    }

    public String json() {
        List<Map<String, Object>> values = new ArrayList<>();
        leaves(job.config(), List.of(), values);
        Map<String, Object> needs = new LinkedHashMap<>();
        requirements.forEach((nodes, of) -> needs.put(
                nodes,
                Stream.of(Need.values())
                        .collect(Collectors.toMap(
                                Need::label,
                                need -> sourced(
                                        YamlReader.parse(of.amount(need).toString(), ""),
                                        of.amount(need).origin())))));
        return Mapping.of(
                        Map.of(
                                "description",
                                job.description(),
                                "fragments",
                                job.fragments().stream().map(Fragment::path).toList(),
                                "values",
                                values,
                                "requirements",
                                needs),
                        Origin.BUILT_IN)
                + "\n";
    }

    private static void leaves(Value value, List<Object> path, List<Map<String, Object>> found) {
        BiConsumer<Object, Value> descend = (step, inner) ->
                leaves(inner, Stream.concat(path.stream(), Stream.of(step)).toList(), found);
        if (isLeaf(value)) {
            found.add(sourced(value, value.origin()));
            found.get(found.size() - 1).put("path", path);
        } else if (value instanceof Mapping mapping) {
            mapping.entries().forEach(entry -> descend.accept(entry.key(), entry.value()));
        } else {
            List<Value> items = value.asList("it");
            IntStream.range(0, items.size()).forEach(index -> descend.accept(index, items.get(index)));
        }
    }

    private static Map<String, Object> sourced(Value value, Origin origin) {
        return new HashMap<>(Map.of("value", value, "file", origin.source(), "line", origin.line()));
    }

    /** Writes the value as YAML. {@code lead} prefixes its first line, and {@code indent} its other lines. */
    private static void write(Value value, String lead, String indent, StringBuilder text) {
        if (isLeaf(value)) {
            line(text, lead + YamlWriter.oneLine(value), value.origin());
            return;
        }
        String before = lead;
        if (value instanceof Mapping mapping) {
            for (Entry<Value> entry : mapping.entries()) {
                String key = before + YamlWriter.oneLine(entry.key()) + ":";
                String inner = entry.value() instanceof Sequence ? indent : indent + "  ";
                text.append(isLeaf(entry.value()) ? "" : key + "\n");
                write(entry.value(), isLeaf(entry.value()) ? key + " " : inner, inner, text);
                before = indent;
            }
        } else {
            for (Value item : value.asList("it")) {
                write(item, before + "- ", indent + "  ", text);
                before = indent;
            }
        }
    }

    private static boolean isLeaf(Value value) {
        return value instanceof Scalar || value.weight() == 1;
    }

    private static void line(StringBuilder text, String content, Origin origin) {
        text.append(content)
                .append(" ".repeat(Math.max(2, COMMENT_COLUMN - content.length())))
                .append("# ")
                .append(origin)
                .append('\n');
    }
}
