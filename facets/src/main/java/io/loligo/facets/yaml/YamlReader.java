package io.loligo.facets.yaml;

import io.loligo.facets.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

/** The one way in for YAML. SnakeYAML finds the syntax; types, anchors and merge keys follow PyYAML. */
public final class YamlReader {
    static final String STANDARD_TAG = "tag:yaml.org,2002:";

    private final Parser events;
    private final String source;
    private final boolean damaged;
    private final Set<String> anchorsSeen = new HashSet<>();
    private final Map<String, Value> anchors = new HashMap<>();

    private YamlReader(TextFile file, String source) {
        this.events = new ParserImpl(new StreamReader(file.text()), new LoaderOptions());
        this.source = source;
        this.damaged = file.damaged();
    }

    /** A file whose top level is a mapping. An empty one gives the empty mapping. */
    public static Mapping readMapping(Path file) {
        return readMapping(TextFile.read(file, file.toString()), file.toString());
    }

    public static Mapping readMapping(TextFile file, String source) {
        return read(file, source).asMapping("the top level of the file");
    }

    public static Value parse(String text, String source) {
        return read(new TextFile(text, false), source);
    }

    /** Each document of a file that may have many. Empty ones are left out. */
    public static List<Value> readDocuments(Path file) {
        return read(TextFile.read(file, file.toString(), Limits.BATCH_BYTES), file.toString(), YamlReader::documents);
    }

    private static Value read(TextFile file, String source) {
        return read(file, source, YamlReader::document);
    }

    private static <T> T read(TextFile file, String source, Function<YamlReader, T> content) {
        try {
            return content.apply(new YamlReader(file, source));
        } catch (YAMLException e) {
            throw SyntaxErrors.explain(e, file.text(), source);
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
            throw Bulk.tooDeep(origin);
        }
        if (anchor != null && !anchorsSeen.add(anchor)) {
            throw origin.problem("the anchor &" + anchor + " is defined twice. Rename one.");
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
                            ? "the alias *" + anchor + " is inside its own anchor. Move it out."
                            : "*" + anchor
                                    + " names no anchor above it in this file. Text that starts with * needs quotes.");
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
            throw ScalarTypes.unknownTag(tag, origin);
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
        List<Entry<Value>> own = new ArrayList<>();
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
                own.add(new Entry<>(scalar, value));
            }
        }
        own.forEach(entry -> mapping.put(entry.key(), entry.value()));
        return mapping.freeze();
    }

    /** Of several mappings the first wins, so it goes in last. */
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
