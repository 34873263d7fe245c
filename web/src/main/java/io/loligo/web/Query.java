package io.loligo.web;

import static java.util.stream.Collectors.joining;

import io.javalin.http.Context;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A page's query parameters, for filling in forms and for links that change one parameter. Public for the templates.
 */
public record Query(Map<String, String> values) {
    static Query of(Context request) {
        Map<String, String> values = new TreeMap<>();
        request.queryParamMap().keySet().forEach(name -> values.put(name, Lookup.text(request, name)));
        values.remove("token");
        return new Query(values);
    }

    public String get(String name) {
        return values.getOrDefault(name, "");
    }

    /**
     * Returns the query string with one parameter set, or removed if the value is empty. Other parameters that give a
     * position in a list or log are dropped.
     */
    public String with(String name, Object value) {
        Map<String, String> changed = new TreeMap<>(values);
        changed.keySet().removeAll(List.of("page", "from", "before", "at"));
        changed.put(name, value.toString());
        return new Query(changed).toString();
    }

    @Override
    public String toString() {
        return values.entrySet().stream()
                .filter(each -> !each.getValue().isEmpty())
                .map(each -> Links.escape(each.getKey()) + "=" + Links.escape(each.getValue()))
                .collect(joining("&", "?", ""));
    }

    public Query only(String name) {
        return new Query(Map.of(name, get(name)));
    }
}
