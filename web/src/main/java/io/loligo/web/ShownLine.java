package io.loligo.web;

import static java.util.stream.Collectors.toMap;

import io.loligo.facets.Words;
import io.loligo.runner.archive.LogLine;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.store.StoredMachine;
import java.util.List;
import java.util.Map;

/**
 * A line of a log as the page shows it. Public for the templates.
 *
 * @param node the roles of the node that the line is about, else the node's name; empty for Loligo's own lines
 * @param kind {@code stderr}, {@code error}, {@code command}, {@code debug}, or empty
 */
public record ShownLine(
        long offset, String prefix, String node, String kind, boolean startsTask, List<TerminalColours.Part> parts) {
    static ShownLine of(LogWindow.Line raw, Map<String, String> rolesByNode) {
        LogLine line = LogLine.parse(raw.raw());
        return new ShownLine(
                raw.offset(),
                Words.plain(line.prefix()),
                line.node()
                        .map(name -> rolesByNode.getOrDefault(name, Words.plain(name)))
                        .orElse(""),
                kind(line),
                line.startsTask(),
                TerminalColours.parse(line.text()));
    }

    private static String kind(LogLine line) {
        if (line.isStandardError()) {
            return "stderr";
        } else if (line.level().equals("ERROR") || line.level().equals("CRITICAL")) {
            return "error";
        }
        return line.level().equals("DEBUG") ? (line.node().isPresent() ? "command" : "debug") : "";
    }

    static Map<String, String> rolesByNode(List<StoredMachine> machines) {
        return machines.stream()
                .filter(machine -> !machine.roles().isEmpty())
                .collect(toMap(
                        StoredMachine::name, machine -> String.join(" ", machine.roles()), (first, second) -> second));
    }
}
