package io.loligo.web;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The lines of one task, which the reader can fold. Public for the templates.
 *
 * @param heading the line that starts the task. Empty where the task began before the lines that are shown.
 */
public record LogSection(Optional<ShownLine> heading, List<ShownLine> lines, boolean open) {
    /**
     * Splits lines by task. With {@code foldQuiet}, a task starts folded unless it has an error or a line whose offset
     * is in {@code telling}.
     */
    static List<LogSection> of(List<ShownLine> lines, boolean foldQuiet, Set<Long> telling) {
        List<LogSection> sections = new ArrayList<>();
        int start = 0;
        for (int end = 1; end <= lines.size(); end++) {
            if (end == lines.size() || lines.get(end).startsTask()) {
                Optional<ShownLine> heading = Optional.of(lines.get(start)).filter(ShownLine::startsTask);
                List<ShownLine> body = lines.subList(start + (heading.isPresent() ? 1 : 0), end);
                sections.add(new LogSection(
                        heading,
                        body,
                        !foldQuiet
                                || body.stream()
                                        .anyMatch(line ->
                                                line.kind().equals("error") || telling.contains(line.offset()))));
                start = end;
            }
        }
        return sections;
    }
}
