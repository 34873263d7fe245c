package io.loligo.runner.tasks.workunit;

import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file or a directory of workunits, and their arguments.
 *
 * @param scansReports whether a failure is to be explained from GoogleTest's reports
 */
record Spec(String path, List<String> arguments, boolean scansReports, Origin origin) {
    /** This argument turns on the scan of GoogleTest's reports, and is not passed to the script. */
    private static final String SCAN = "unit_test_scan";

    private static final Pattern PIECE =
            Pattern.compile("(?s)'([^']*)'|\"((?:[^\"\\\\]|\\\\.)*+)\"|\\\\(.)|([^\\s'\"\\\\]+)|\\s+|(.)");

    /** Splits the text as a shell does, but expands nothing. */
    static Spec parse(Value written) {
        List<String> words = new ArrayList<>();
        boolean inWord = false;
        for (MatchResult piece :
                PIECE.matcher(written.asText("a workunit")).results().toList()) {
            if (piece.group(5) != null) {
                throw written.origin().problem("the workunit " + written.kind() + " has a quote that is not closed.");
            }
            Optional<String> text = Stream.of(piece.group(1), piece.group(3), piece.group(4))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .or(() -> Optional.ofNullable(piece.group(2))
                            .map(quoted -> quoted.replaceAll("\\\\([\"\\\\])", "$1")));
            if (text.isPresent()) {
                words.add((inWord ? words.remove(words.size() - 1) : "") + text.get());
            }
            inWord = text.isPresent();
        }
        if (words.isEmpty()) {
            throw written.origin().problem("a workunit is empty. Name a file or a directory.");
        }
        List<String> arguments = new ArrayList<>(words.subList(1, words.size()));
        boolean scans = arguments.remove(SCAN);
        return new Spec(words.get(0).replaceAll("^\\./|/+$", ""), arguments, scans, written.origin());
    }

    List<String> select(List<String> executables) {
        return executables.stream()
                .filter(file -> file.equals(path) || file.startsWith(path + "/") || path.equals("."))
                .sorted()
                .toList();
    }

    String errorMessage() {
        return "Spec did not match any workunits: '" + path + "'";
    }
}
