package io.loligo.web;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns a terminal's colour codes into style classes. All other codes are dropped. Public for the templates. */
public final class TerminalColours {
    private static final Pattern CODES = Pattern.compile("\u001b\\[([0-9;:]{0,60})m");
    private static final List<String> COLOURS =
            List.of("grey", "red", "green", "yellow", "blue", "magenta", "cyan", "grey");

    private String colour = "";
    private String background = "";
    private boolean bold;
    private boolean underlined;

    /** A stretch of text in one style. {@code style} has the names of its classes, and is empty for plain text. */
    public record Part(String text, String style) {}

    private TerminalColours() {}

    static List<Part> parse(String line) {
        TerminalColours state = new TerminalColours();
        List<Part> parts = new ArrayList<>();
        int done = 0;
        for (Matcher codes = CODES.matcher(line); codes.find(); done = codes.end()) {
            parts.add(new Part(Words.plain(line.substring(done, codes.start())), state.style()));
            state.apply(Stream.of(codes.group(1).split("[;:]+", -1))
                    .map(code -> code.matches("[0-9]{1,3}") ? Integer.parseInt(code) : 0)
                    .iterator());
        }
        parts.add(new Part(Words.plain(line.substring(done)), state.style()));
        parts.removeIf(part -> part.text.isEmpty());
        return parts;
    }

    private void apply(Iterator<Integer> codes) {
        while (codes.hasNext()) {
            int code = codes.next();
            switch (code / 10) {
                case 3, 9 -> colour = colour(code % 10, codes);
                case 4, 10 -> background = colour(code % 10, codes);
                default -> {
                    bold = code == 1 || (bold && code != 0 && code != 22);
                    underlined = code == 4 || (underlined && code != 0 && code != 24);
                    colour = code == 0 ? "" : colour;
                    background = code == 0 ? "" : background;
                }
            }
        }
    }

    /**
     * Returns the name of a colour. A 256-colour or RGB code becomes the nearest basic colour, since those are legible
     * in both themes.
     */
    private static String colour(int number, Iterator<Integer> codes) {
        if (number != 8) {
            return number < 8 ? COLOURS.get(number) : "";
        } else if (nextOrZero(codes) == 2) {
            return nearest(nextOrZero(codes), nextOrZero(codes), nextOrZero(codes));
        }
        int index = nextOrZero(codes);
        return index < 16
                ? COLOURS.get(index % 8)
                : index > 231 ? "grey" : nearest((index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6);
    }

    private static String nearest(int red, int green, int blue) {
        int half = Math.max(red, Math.max(green, blue)) / 2;
        return COLOURS.get((red > half ? 1 : 0) + (green > half ? 2 : 0) + (blue > half ? 4 : 0));
    }

    private String style() {
        return Stream.of(
                        colour,
                        background.isEmpty() ? "" : "on-" + background,
                        bold ? "bold" : "",
                        underlined ? "underlined" : "")
                .filter(name -> !name.isEmpty())
                .map(name -> "ansi-" + name)
                .collect(joining(" "));
    }

    private static int nextOrZero(Iterator<Integer> codes) {
        return codes.hasNext() ? codes.next() : 0;
    }
}
