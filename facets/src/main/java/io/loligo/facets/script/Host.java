package io.loligo.facets.script;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.yaml.Draft;
import io.loligo.facets.yaml.DraftMapping;
import io.loligo.facets.yaml.DraftSequence;
import io.loligo.facets.yaml.Merge;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The Java operations that one run of a script can call, under the names that sandbox.lua uses. */
final class Host {
    static final int COST_OF_CONTAINER = 50;

    private final Origin origin;
    private final Function<String, @Nullable Object> globals;
    private final Containers containers;
    private long spent;

    /** Creates the host for one run of a script. Values that the script creates get the given origin. */
    Host(Origin origin, Function<String, @Nullable Object> globals) {
        this.origin = origin;
        this.globals = globals;
        this.containers = new Containers(origin);
    }

    Value value(@Nullable Object plain) {
        return Value.of(plain, origin);
    }

    /** Counts data held in Java against the size limit, because Lua's own memory limit does not cover that data. */
    void spend(long size) {
        spent += size;
        if (spent > Limits.EXPANDED_SIZE) {
            throw new InputException("it handles more than " + Limits.EXPANDED_SIZE + " values and characters");
        }
    }

    List<? extends Part> answer(String operation, List<Part> arguments) {
        for (Part argument : arguments) {
            spend(argument instanceof Draft ? 1 : ((Value) argument).weight());
        }
        Operands given = new Operands(operation, arguments);
        if (operation.equals("unpack")) {
            return containers.unpack(containers.get(given.at(0), given.at(1)));
        }
        return List.of(Draft.thaw(
                switch (operation) {
                    case "global" -> global(given.text(0));
                    case "get" -> containers.get(given.at(0), given.at(1));
                    case "set" -> containers.set(given.at(0), given.at(1), given.at(2));
                    case "call" ->
                        grown(
                                given.at(0),
                                () -> containers.call(
                                        given.at(0),
                                        new Operands(given.text(1), arguments.subList(2, arguments.size()))));
                    case "merge" -> merge(given.at(0), given.at(1));
                    case "load" -> YamlReader.parse(given.text(0), origin + " (yaml_load)");
                    case "list" ->
                        new DraftSequence(
                                given.optional(0).map(containers::items).orElse(List.of()), origin);
                    case "tuple" ->
                        containers.tuple(
                                given.optional(0).map(containers::items).orElse(List.of()));
                    case "dict" ->
                        containers.update(
                                new DraftMapping(origin), given.optional(0).orElse(new DraftMapping(origin)));
                    case "iterable" ->
                        given.at(0) instanceof DraftSequence live
                                ? live
                                : new DraftSequence(containers.items(given.at(0)), origin);
                    case "len" ->
                        value(
                                given.at(0) instanceof Draft draft
                                        ? draft.size()
                                        : containers.items(given.at(0)).size());
                    case "str" -> value(PythonText.of(given.at(0).freeze()));
                    case "log" -> log(given.text(0), given.text(1));
                    default -> throw new IllegalArgumentException(operation);
                }));
    }

    private Part global(String name) {
        Object found = globals.apply(name);
        return found instanceof Part part ? part : value(found);
    }

    private Part merge(Part old, Part later) {
        spend(later.freeze().weight());
        return Merge.onto(old, later);
    }

    private Part grown(Part container, Supplier<Part> change) {
        int before = container instanceof Draft draft ? draft.size() : 0;
        Part result = change.get();
        spend(container instanceof Draft draft ? Math.max(0, draft.size() - before) : 0);
        return result;
    }

    private Part log(String level, String line) {
        org.slf4j.Logger log = org.slf4j.LoggerFactory.getLogger(Script.class);
        if (level.equals("debug") || level.equals("info")) {
            log.debug("{}: {}", origin, line);
        } else {
            log.warn("{}: {}", origin, line);
        }
        return value(null);
    }
}
