package io.loligo.facets.describe;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/** Rows of text in the three formats of {@code teuthology-describe}. A cell may have several lines. */
public record Table(List<String> headers, List<List<String>> rows) {
    public String plain(boolean ruleBetweenRows) {
        int[] widths = new int[headers.size()];
        for (List<String> row : all()) {
            Arrays.setAll(
                    widths,
                    column -> Math.max(
                            widths[column],
                            row.get(column).lines().mapToInt(Table::width).max().orElse(0)));
        }
        String rule =
                IntStream.of(widths).mapToObj(width -> "-".repeat(width + 2)).collect(joining("+", "+", "+\n"));
        return rule
                + boxed(headers, widths)
                + rule
                + rows.stream().map(row -> boxed(row, widths)).collect(joining(ruleBetweenRows ? rule : ""))
                + rule;
    }

    public String csv() {
        return all().stream()
                .map(row -> row.equals(List.of(""))
                        ? "\"\"\r\n"
                        : row.stream().map(Table::csvCell).collect(joining(",", "", "\r\n")))
                .collect(joining());
    }

    /** Escapes a cell. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
    private static String csvCell(String text) {
        boolean isFormula = text.matches("(?s)\\s*[=+@-].*|[\t\r].*") && !text.matches("[-+]?[0-9.]*");
        return StringEscapeUtils.escapeCsv(isFormula ? "'" + text : text);
    }

    /** Returns the table as JSON, in which each row is an object that omits the empty cells. */
    public String json() {
        String data = rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .filter(column -> !row.get(column).isEmpty())
                        .mapToObj(column -> string(headers.get(column)) + ": " + string(row.get(column)))
                        .collect(joining(", ", "{", "}")))
                .collect(joining(", "));
        return "{\"headers\": [" + headers.stream().map(Table::string).collect(joining(", ")) + "], \"data\": [" + data
                + "]}\n";
    }

    private List<List<String>> all() {
        return Stream.concat(Stream.of(headers), rows.stream()).toList();
    }

    private static String boxed(List<String> row, int[] widths) {
        List<List<String>> cells =
                row.stream().map(cell -> cell.lines().toList()).toList();
        StringBuilder text = new StringBuilder();
        for (int line = 0;
                line < Math.max(1, cells.stream().mapToInt(List::size).max().orElse(0));
                line++) {
            for (int column = 0; column < widths.length; column++) {
                String piece =
                        line < cells.get(column).size() ? cells.get(column).get(line) : "";
                text.append("| ").append(piece).append(" ".repeat(widths[column] - width(piece) + 1));
            }
            text.append("|\n");
        }
        return text.toString();
    }

    private static int width(String text) {
        return text.codePointCount(0, text.length());
    }

    private static String string(String text) {
        return CanonicalJson.of(Value.of(text, Origin.BUILT_IN));
    }
}
