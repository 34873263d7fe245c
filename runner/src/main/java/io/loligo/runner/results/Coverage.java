package io.loligo.runner.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.math.LongMath;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.RunArchive;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The sum of some lcov trace files. */
public final class Coverage {
    private static final Pattern NAME = Pattern.compile("(?s).*\\.(lcov|info)(\\.gz)?");

    private final SortedMap<String, Source> sources = new TreeMap<>();

    public record Figure(long hit, long found) {
        @Override
        public String toString() {
            return found == 0
                    ? "none"
                    : String.format(Locale.ROOT, "%.1f%% (%d of %d)", 100.0 * hit / found, hit, found);
        }
    }

    /** The counts for one source file. A branch whose condition was never reached has the count -1. */
    private record Source(
            Map<String, String> places,
            Map<String, Long> functions,
            Map<String, Long> branches,
            Map<Long, Long> lines) {
        Source() {
            this(new TreeMap<>(), new TreeMap<>(), new LinkedHashMap<>(), new TreeMap<>());
        }
    }

    /**
     * Writes one trace for each job that has coverage data, and one for the total. Returns the figures by job id, and
     * under "total".
     */
    public static Map<String, Map<String, Figure>> merge(ArchivedRun run, Path output) {
        Map<String, Map<String, Figure>> figures = new LinkedHashMap<>();
        BiConsumer<String, Coverage> save = (name, coverage) -> {
            AtomicFile.write(output.resolve(name + ".lcov"), coverage.trace());
            figures.put(name, coverage.figures());
        };
        Coverage total = new Coverage();
        for (ArchivedJob job : run.jobs()) {
            try {
                Coverage own = in(job.directory());
                total.add(own);
                if (!own.isEmpty()) {
                    save.accept(Integer.toString(job.id()), own);
                }
            } catch (IOException e) {
                throw new InputException(
                        "Cannot read the traces in " + job.directory() + ": " + Words.cause(e) + ".", e);
            }
        }
        if (total.isEmpty()) {
            throw new InputException("No job of " + run.run().name()
                    + " has an lcov trace. Have the jobs write *.lcov or *.info files in $TESTDIR/archive.");
        }
        save.accept("total", total);
        return figures;
    }

    /** Sums every file below the directory that has the name and the format of a trace. */
    private static Coverage in(Path directory) throws IOException {
        Coverage coverage = new Coverage();
        for (Path name : RunArchive.files(directory.toRealPath())) {
            if (NAME.matcher(name.toString()).matches() && !name.toString().startsWith("earlier-")) {
                coverage.read(directory.resolve(name));
            }
        }
        return coverage;
    }

    private void read(Path file) throws IOException {
        try (BufferedReader text = new BufferedReader(new InputStreamReader(new LogFile(file).open(0), UTF_8))) {
            add(text, file.toString());
        }
    }

    /** Adds a trace. Text that does not start like a trace is ignored. */
    public void add(BufferedReader text, String name) throws IOException {
        Source source = null;
        int number = 0;
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            number++;
            String[] parts = line.replace("\uFEFF", "").strip().split(":", 2);
            if (parts[0].equals("SF") && parts.length == 2) {
                source = sources.computeIfAbsent(parts[1], any -> new Source());
            } else if (source == null && !parts[0].matches("TN|#.*|")) {
                return;
            } else if (source != null && parts.length == 2) {
                try {
                    add(source, parts[0], parts[1]);
                } catch (NumberFormatException | IndexOutOfBoundsException e) {
                    throw new InputException(
                            name + ":" + number
                                    + ": this is not a line of an lcov trace. Make the file again, or remove it.",
                            e);
                }
            }
        }
    }

    private static void add(Source source, String kind, String value) {
        String[] fields = value.split(",", 2);
        switch (kind) {
            case "DA" ->
                source.lines.merge(Long.valueOf(fields[0]), count(fields[1].replaceAll(",.*", "")), Coverage::sum);
            case "FN" -> {
                String name = fields[1].replaceAll("^[0-9]+,", "");
                source.places.putIfAbsent(name, value);
                source.functions.putIfAbsent(name, 0L);
            }
            case "FNDA" -> source.functions.merge(fields[1], count(fields[0]), Coverage::sum);
            case "BRDA" ->
                source.branches.merge(
                        value.substring(0, value.lastIndexOf(',')),
                        value.endsWith(",-") ? -1 : count(value.substring(value.lastIndexOf(',') + 1)),
                        Coverage::sum);
            default -> {} // Totals are counted afresh.
        }
    }

    private static long count(String digits) {
        return new BigInteger(digits)
                .max(BigInteger.ZERO)
                .min(BigInteger.valueOf(Long.MAX_VALUE))
                .longValue();
    }

    private static long sum(long a, long b) {
        return a < 0 || b < 0 ? Math.max(a, b) : LongMath.saturatedAdd(a, b);
    }

    public void add(Coverage other) {
        other.sources.forEach((name, more) -> {
            Source source = sources.computeIfAbsent(name, any -> new Source());
            more.places.forEach(source.places::putIfAbsent);
            more.functions.forEach((key, count) -> source.functions.merge(key, count, Coverage::sum));
            more.branches.forEach((key, count) -> source.branches.merge(key, count, Coverage::sum));
            more.lines.forEach((key, count) -> source.lines.merge(key, count, Coverage::sum));
        });
    }

    public boolean isEmpty() {
        return sources.isEmpty();
    }

    /** Returns the figures for lines, functions and branches. */
    public Map<String, Figure> figures() {
        return ImmutableMap.of(
                "lines",
                figure(sources.values(), Source::lines),
                "functions",
                figure(sources.values(), Source::functions),
                "branches",
                figure(sources.values(), Source::branches));
    }

    private static Figure figure(Collection<Source> sources, Function<Source, Map<?, Long>> counts) {
        List<Long> all = sources.stream()
                .flatMap(source -> counts.apply(source).values().stream())
                .toList();
        return new Figure(all.stream().filter(count -> count > 0).count(), all.size());
    }

    public String trace() {
        StringBuilder text = new StringBuilder();
        sources.forEach((name, source) -> {
            text.append("SF:").append(name).append('\n');
            source.places
                    .values()
                    .forEach(place -> text.append("FN:").append(place).append('\n'));
            source.functions.forEach((function, count) -> text.append("FNDA:" + count + "," + function + "\n"));
            text.append(totals("FN", figure(List.of(source), Source::functions)));
            source.branches.forEach(
                    (branch, count) -> text.append("BRDA:" + branch + "," + (count < 0 ? "-" : count) + "\n"));
            text.append(totals("BR", figure(List.of(source), Source::branches)));
            source.lines.forEach((line, count) -> text.append("DA:" + line + "," + count + "\n"));
            text.append(totals("L", figure(List.of(source), Source::lines))).append("end_of_record\n");
        });
        return text.toString();
    }

    private static String totals(String kind, Figure figure) {
        return kind + "F:" + figure.found + "\n" + kind + "H:" + figure.hit + "\n";
    }
}
