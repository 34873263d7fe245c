package io.loligo.facets.script;

import io.loligo.facets.CodePointOrder;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Draft;
import io.loligo.facets.yaml.DraftMapping;
import io.loligo.facets.yaml.DraftSequence;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The operations that scripts can use on lists and mappings. They behave like those of Python's lists and dicts. */
final class Containers {
    private final Origin origin;
    private final Value none;
    private final Set<Part> tuples = Collections.newSetFromMap(new IdentityHashMap<>());

    Containers(Origin origin) {
        this.origin = origin;
        this.none = new Scalar.Null(origin);
    }

    /**
     * Returns an element. A nested list or mapping is first replaced by a mutable draft, so that a script's changes to
     * it take effect.
     */
    Part get(Part container, Part key) {
        if (container instanceof DraftSequence list) {
            int position = position(list, key);
            list.items().set(position, Draft.thaw(list.items().get(position)));
            return list.items().get(position);
        }
        Part found = mapping(container).get(key(key).identity());
        if (found == null) {
            throw new InputException(
                    "there is no key " + key.kind() + ". To probe for one, use py_attrgetter(x).get(key)");
        }
        Part live = Draft.thaw(found);
        mapping(container).put(key(key), live);
        return live;
    }

    Part set(Part container, Part key, Part value) {
        if (container instanceof DraftSequence list) {
            changeable(list).set(position(list, key), value);
        } else {
            mapping(container).put(key(key), value);
        }
        return none;
    }

    /** Returns what iterating over the container yields: a list's items, a mapping's keys, or a string's characters. */
    List<Part> items(Part container) {
        if (container instanceof DraftSequence list) {
            list.items().replaceAll(Draft::thaw);
            return List.copyOf(list.items());
        } else if (container instanceof Scalar.Text text) {
            return text.text()
                    .codePoints()
                    .<Part>mapToObj(c -> Value.of(Character.toString(c), origin))
                    .toList();
        }
        return mapping(container).entries().stream().<Part>map(Entry::key).toList();
    }

    Part tuple(List<Part> items) {
        Part tuple = new DraftSequence(items, origin);
        tuples.add(tuple);
        return tuple;
    }

    List<Part> unpack(Part item) {
        return tuples.contains(item) ? items(item) : List.of(item);
    }

    Part update(DraftMapping target, Part source) {
        for (Part item : items(source)) {
            if (source instanceof DraftMapping) {
                target.put(key(item), get(source, item));
            } else {
                target.put(key(get(item, Value.of(0, origin))), get(item, Value.of(1, origin)));
            }
        }
        return target;
    }

    Part call(Part container, Operands given) {
        return container instanceof DraftSequence list ? onList(list, given) : onMapping(mapping(container), given);
    }

    private Part onList(DraftSequence list, Operands given) {
        switch (given.function()) {
            case "append" -> changeable(list).add(given.at(0));
            case "extend" -> changeable(list).addAll(items(given.at(0)));
            case "insert" ->
                changeable(list).add(Math.max(0, Math.min(list.size(), fromStart(list, given.at(0)))), given.at(1));
            case "remove" -> changeable(list).remove(indexOf(list, given.at(0)));
            case "reverse" -> Collections.reverse(changeable(list));
            case "sort" -> changeable(list).sort(Containers::compare);
            case "clear" -> changeable(list).clear();
            default -> {
                return fromList(list, given);
            }
        }
        return none;
    }

    private Part fromList(DraftSequence list, Operands given) {
        return switch (given.function()) {
            case "pop" ->
                changeable(list).remove(position(list, given.optional(0).orElse(Value.of(-1, origin))));
            case "index" -> Value.of(indexOf(list, given.at(0)), origin);
            case "count" ->
                Value.of(
                        list.items().stream()
                                .filter(item -> areEqual(item, given.at(0)))
                                .count(),
                        origin);
            case "copy" -> new DraftSequence(items(list), origin);
            default -> throw new InputException("a list has no method '" + given.function() + "'");
        };
    }

    private Part onMapping(DraftMapping mapping, Operands given) {
        Part fallback = given.optional(1).orElse(none);
        return switch (given.function()) {
            case "get" -> has(mapping, given.at(0)) ? get(mapping, given.at(0)) : fallback;
            case "setdefault" -> {
                if (!has(mapping, given.at(0))) {
                    set(mapping, given.at(0), fallback);
                }
                yield get(mapping, given.at(0));
            }
            case "pop" -> {
                Part found = has(mapping, given.at(0)) || given.all().size() < 2 ? get(mapping, given.at(0)) : fallback;
                mapping.remove(key(given.at(0)).identity());
                yield found;
            }
            case "update" -> {
                update(mapping, given.at(0));
                yield none;
            }
            case "clear" -> {
                mapping.clear();
                yield none;
            }
            case "copy" -> update(new DraftMapping(origin), mapping);
            case "keys" -> tuple(items(mapping));
            case "values" ->
                tuple(items(mapping).stream().map(key -> get(mapping, key)).toList());
            case "items" ->
                tuple(items(mapping).stream()
                        .map(key -> tuple(List.of(key, get(mapping, key))))
                        .toList());
            default -> throw new InputException("a mapping has no method '" + given.function() + "'");
        };
    }

    private List<Part> changeable(DraftSequence list) {
        if (tuples.contains(list)) {
            throw new InputException("a tuple cannot be changed: copy it with py_list");
        }
        return list.items();
    }

    private static boolean has(DraftMapping mapping, Part key) {
        return mapping.get(key(key).identity()) != null;
    }

    private static int indexOf(DraftSequence list, Part wanted) {
        return IntStream.range(0, list.size())
                .filter(index -> areEqual(list.items().get(index), wanted))
                .findFirst()
                .orElseThrow(() -> new InputException("the list does not hold " + wanted.kind()));
    }

    private static boolean areEqual(Part a, Part b) {
        return (a instanceof Scalar one && b instanceof Scalar other)
                ? one.identity().equals(other.identity())
                : CanonicalJson.of(a.freeze()).equals(CanonicalJson.of(b.freeze()));
    }

    private static int compare(Part a, Part b) {
        if (a instanceof Scalar.Text one && b instanceof Scalar.Text other) {
            return CodePointOrder.compare(one.text(), other.text());
        } else if (a instanceof Scalar one
                && b instanceof Scalar other
                && one.identity() instanceof Number x
                && other.identity() instanceof Number y) {
            return Double.compare(x.doubleValue(), y.doubleValue());
        }
        throw new InputException(a.kind() + " and " + b.kind() + " cannot be sorted");
    }

    private static int position(DraftSequence list, Part index) {
        int position = fromStart(list, index);
        if (position < 0 || position >= list.size()) {
            throw new InputException("a list of " + Words.count(list.size(), "item") + " has no index " + index.kind()
                    + ". Indices count from 0");
        }
        return position;
    }

    private static int fromStart(DraftSequence list, Part index) {
        if (index instanceof Scalar.Whole whole && whole.value().bitLength() < Integer.SIZE) {
            return whole.value().intValue() + (whole.value().signum() < 0 ? list.size() : 0);
        }
        throw new InputException("a list has no index " + index.kind() + ". For a method, use py_attrgetter(list)");
    }

    private static DraftMapping mapping(Part container) {
        if (container instanceof DraftMapping mapping) {
            return mapping;
        }
        throw new InputException(container.kind() + " is not a list or mapping");
    }

    private static Scalar key(Part key) {
        if (key instanceof Scalar scalar) {
            return scalar;
        }
        throw new InputException("a key cannot be " + key.kind());
    }
}
