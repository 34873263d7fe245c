package io.loligo.facets.yaml;

import io.loligo.facets.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Reads all of Loligo's YAML. SnakeYAML parses the syntax; types, anchors and merge keys follow PyYAML. Errors give the
 * line but never the value, since a value that YAML cannot read is often an unquoted password.
 */
public final class YamlReader {
    static final String STANDARD_TAG = "tag:yaml.org,2002:";

    private final StreamReader stream;
    private final Parser events;
    private final Consumer<String> warnings;
    private final String source;
    private final boolean damaged;
    private final Set<String> anchorsSeen = new HashSet<>();
    private final Map<String, Value> anchors = new HashMap<>();

    private YamlReader(TextFile file, String source, Consumer<String> warnings) {
        this.stream = new StreamReader(file.text());
        this.events = new ParserImpl(stream, new LoaderOptions());
        this.warnings = warnings;
        this.source = source;
        this.damaged = file.damaged();
    }

    /** Reads a file whose top level is a mapping. An empty file gives an empty mapping. */
    public static Mapping readMapping(Path file) {
        return readMapping(file, warning -> {});
    }

    /** Reads a mapping and warns about duplicate keys. Use this for files that people write. */
    public static Mapping readMapping(Path file, Consumer<String> warnings) {
        return readMapping(TextFile.read(file, file.toString()), file.toString(), warnings);
    }

    public static Mapping readMapping(TextFile file, String source, Consumer<String> warnings) {
        return read(file, source, warnings, YamlReader::document).asMapping("the top level of the file");
    }

    public static Value parse(String text, String source) {
        return read(new TextFile(text, false), source, warning -> {}, YamlReader::document);
    }

    /** Reads all the documents of a file, and skips the empty ones. */
    public static List<Value> readDocuments(Path file, Consumer<String> warnings) {
        return read(
                TextFile.read(file, file.toString(), Limits.BATCH_BYTES),
                file.toString(),
                warnings,
                YamlReader::documents);
    }

    private static <T> T read(
            TextFile file, String source, Consumer<String> warnings, Function<YamlReader, T> content) {
        YamlReader reader = new YamlReader(file, source, warnings);
        try {
            return content.apply(reader);
        } catch (YAMLException e) {
            throw SyntaxErrors.explain(e, file.text(), source);
        } catch (NumberFormatException e) {
            // SnakeYAML's scanner does not wrap this exception, which a bad escape sequence causes.
            throw new Origin(source, reader.stream.getLine() + 1)
                    .problem(
                            "a backslash in double quotes starts an escape sequence that is incomplete or out of range. Use single quotes.");
        }
    }

    private Value document() {
        events.getEvent();
        if (events.getEvent().is(Event.ID.StreamEnd)) {
            return new Scalar.Null(new Origin(source, 1));
        }
        Value root = value(0);
        events.getEvent();
        if (!events.checkEvent(Event.ID.StreamEnd)) {
            throw origin(events.peekEvent())
                    .problem("a second YAML document starts here. Remove the --- line, or split the file.");
        }
        return root;
    }

    private List<Value> documents() {
        List<Value> documents = new ArrayList<>();
        events.getEvent();
        while (!events.getEvent().is(Event.ID.StreamEnd)) {
            anchorsSeen.clear();
            anchors.clear();
            documents.add(value(0));
            events.getEvent();
        }
        documents.removeIf(Value::isNull);
        return documents;
    }

    private Value value(int depth) {
        NodeEvent event = (NodeEvent) events.getEvent();
        Origin origin = origin(event);
        String anchor = event.getAnchor();
        if (event instanceof AliasEvent) {
            return alias(anchor, origin);
        }
        if (depth > Limits.NESTING) {
            throw SizeTracker.tooDeep(origin);
        }
        if (anchor != null && !anchorsSeen.add(anchor)) {
            throw origin.problem("this anchor is defined twice. Rename one. Text that starts with & needs quotes.");
        }
        Value value = event instanceof ScalarEvent scalar
                ? scalar(scalar, origin)
                : collection((CollectionStartEvent) event, origin, depth);
        if (anchor != null) {
            anchors.put(anchor, value);
        }
        return value;
    }

    private Value alias(String anchor, Origin origin) {
        Value value = anchors.get(anchor);
        if (value == null) {
            throw origin.problem(
                    anchorsSeen.contains(anchor)
                            ? "this alias is inside its own anchor. Move it out."
                            : "this alias names no anchor above it in this file. Text that starts with * needs quotes.");
        }
        return value;
    }

    private Scalar scalar(ScalarEvent event, Origin origin) {
        String text = event.getValue();
        if (damaged && text.indexOf(TextFile.UNREADABLE) >= 0) {
            throw origin.problem(
                    "this value has bytes that are not UTF-8, and their code page cannot be told. Save the file as UTF-8.");
        }
        String tag = event.getTag();
        if (tag == null || tag.equals("!")) {
            return ScalarTypes.construct(
                    event.isPlain() || tag != null ? ScalarTypes.implied(text) : "str", text, origin);
        }
        return ScalarTypes.construct(tag.replace(STANDARD_TAG, ""), text, origin);
    }

    private Value collection(CollectionStartEvent start, Origin origin, int depth) {
        boolean isList = start.is(Event.ID.SequenceStart);
        String tag = start.getTag();
        if (tag != null && !tag.equals("!") && !tag.equals(STANDARD_TAG + (isList ? "seq" : "map"))) {
            throw ScalarTypes.unknownTag(origin);
        }
        Value value = isList ? sequence(origin, depth + 1) : mapping(origin, depth + 1);
        events.getEvent();
        return value;
    }

    private Value sequence(Origin origin, int depth) {
        List<Value> items = new ArrayList<>();
        while (!events.checkEvent(Event.ID.SequenceEnd)) {
            items.add(value(depth));
        }
        return new Sequence(items, origin);
    }

    private Value mapping(Origin origin, int depth) {
        DraftMapping mapping = new DraftMapping(origin);
        Map<Object, Entry<Value>> own = new LinkedHashMap<>();
        while (!events.checkEvent(Event.ID.MappingEnd)) {
            boolean isMergeKey = events.peekEvent() instanceof ScalarEvent next
                    && next.isPlain()
                    && next.getValue().equals("<<");
            Value key = value(depth);
            if (!(key instanceof Scalar scalar)) {
                throw key.origin()
                        .problem("a key cannot be " + key.kind() + ". Text in braces or brackets needs quotes.");
            }
            Value value = value(depth);
            if (isMergeKey) {
                copyIn(mapping, value);
            } else {
                own.merge(scalar.identity(), new Entry<>(scalar, value), this::replace);
            }
        }
        own.values().forEach(entry -> mapping.put(entry.key(), entry.value()));
        return mapping.freeze();
    }

    /**
     * Handles a duplicate key. The last value wins, as in PyYAML, so that suites give the same jobs; but the dropped
     * value may be a test, so this warns.
     */
    private Entry<Value> replace(Entry<Value> first, Entry<Value> again) {
        if (!CanonicalJson.of(first.value()).equals(CanonicalJson.of(again.value()))) {
            warnings.accept(again.key().origin() + ": the key " + again.key().kind()
                    + " is repeated here, so its value on line "
                    + first.key().origin().line() + " is dropped. Join the two, or add a missing dash.");
        }
        return new Entry<>(first.key(), again.value());
    }

    /** Applies a {@code <<} merge key. The first of several mappings takes precedence, so it is copied last. */
    private static void copyIn(DraftMapping mapping, Value merged) {
        List<Value> sources = merged instanceof Sequence list ? list.items() : List.of(merged);
        for (int i = sources.size() - 1; i >= 0; i--) {
            if (!(sources.get(i) instanceof Mapping source)) {
                throw merged.origin().problem("<< takes a mapping or a list of mappings.");
            }
            source.entries().forEach(entry -> mapping.put(entry.key(), entry.value()));
        }
    }

    private Origin origin(Event event) {
        return new Origin(source, event.getStartMark().getLine() + 1);
    }
}
