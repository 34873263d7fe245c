package io.loligo.facets.suite;

import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.yaml.Mapping;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One of a suite's jobs, and the jobs that differ from it in some of its choices. A choice is the entry that the job
 * took from a facet, or one member of a directory marked {@code +}.
 */
public final class Variants {
    private final Suite suite;
    private final SuiteEntry tree;
    private final Set<String> paths;
    private final Set<String> suspects = new HashSet<>();
    private final List<Choice> choices = new ArrayList<>();

    /**
     * One choice of the job.
     *
     * @param path the chosen entry's path from the suite's root, without {@code .yaml}
     * @param within the index of the choice whose entry contains this one, or -1
     * @param substitutes the entries that can replace the chosen one, best first; an empty substitute omits the entry
     */
    public record Choice(String path, int within, List<Optional<SuiteEntry>> substitutes) {}

    /**
     * Finds the choices of the described job. Entries that the {@code failing} jobs use are tried last as substitutes,
     * since they may cause the failure too.
     */
    public Variants(Suite suite, String description, Collection<String> failing) {
        this.suite = suite;
        this.tree = SuiteEntry.read(suite.root(), suite.path());
        this.paths = pathsIn(description);
        failing.forEach(other -> suspects.addAll(pathsIn(other)));
        findChoices(tree, "", -1, false);
    }

    /** Returns the job's choices. A nested choice comes after the choice that contains it. */
    public List<Choice> choices() {
        return List.copyOf(choices);
    }

    /** Returns the indexes of the choices for which the described job took the same entry. */
    public BitSet sharedWith(String description) {
        Set<String> theirs = pathsIn(description);
        BitSet shared = new BitSet();
        IntStream.range(0, choices.size())
                .filter(index -> theirs.contains(choices.get(index).path))
                .forEach(shared::set);
        return shared;
    }

    /**
     * Returns the job with some choices changed, or empty if the suite's scripts or exclusions reject that job.
     *
     * @param changes maps the index of a choice to the index of its substitute
     */
    public Optional<Job> job(
            Map<Integer, Integer> changes, Selection selection, Mapping base, Consumer<String> warnings)
            throws InterruptedException {
        Map<String, Optional<SuiteEntry>> substitutes = new HashMap<>();
        changes.forEach((choice, place) -> substitutes.put(
                choices.get(choice).path, choices.get(choice).substitutes.get(place)));
        Selection only =
                new Selection(selection.seed(), Subset.WHOLE, false, Filters.NONE, selection.platform(), false, 1);
        List<Job> found = new ArrayList<>();
        new Expansion(suite, narrowed(tree, "", false, substitutes), only, base, warnings).forEach(found::add);
        return found.stream().findFirst();
    }

    private void findChoices(SuiteEntry directory, String path, int within, boolean inConcatenation) {
        List<SuiteEntry> members = members(directory);
        boolean picksOne = picksOne(directory, inConcatenation);
        for (SuiteEntry member : members) {
            String own = pathOf(path, member);
            if (!paths.contains(own)) {
                continue;
            }
            boolean isChoice = members.size() > 1 && (picksOne || has(directory, "+"));
            if (isChoice) {
                choices.add(new Choice(
                        own,
                        within,
                        !picksOne
                                ? List.of(Optional.empty())
                                : members.stream()
                                        .filter(other -> !other.name().equals(member.name()))
                                        .sorted(Comparator.comparing(
                                                        (SuiteEntry other) -> suspects.contains(pathOf(path, other)))
                                                .thenComparingLong(Variants::bytes))
                                        .map(Optional::of)
                                        .toList()));
            }
            findChoices(member, own, isChoice ? choices.size() - 1 : within, inConcatenation || has(directory, "+"));
        }
    }

    /**
     * Returns the tree with one entry left in each facet. If the job took no entry from a facet, as happens inside a
     * substitute, the smallest entry is left.
     */
    private SuiteEntry narrowed(
            SuiteEntry entry, String path, boolean inConcatenation, Map<String, Optional<SuiteEntry>> substitutes) {
        List<SuiteEntry> members = members(entry);
        if (picksOne(entry, inConcatenation)) {
            members = members.stream()
                    .min(Comparator.comparing((SuiteEntry member) -> !paths.contains(pathOf(path, member)))
                            .thenComparingLong(Variants::bytes))
                    .stream()
                    .toList();
        }
        Stream<SuiteEntry> kept = members.stream()
                .flatMap(member -> substitutes.getOrDefault(pathOf(path, member), Optional.of(member)).stream())
                .map(member -> narrowed(member, pathOf(path, member), inConcatenation || has(entry, "+"), substitutes));
        Stream<SuiteEntry> marks =
                entry.children().stream().filter(child -> child.name().matches("[%+$]"));
        return new SuiteEntry(
                entry.name(),
                entry.path(),
                entry.file(),
                entry.identity(),
                entry.kind(),
                Stream.concat(marks, kept).toList());
    }

    /**
     * Whether a job takes just one of the directory's entries. Below a {@code +}, an unmarked directory contributes all
     * its entries.
     */
    private static boolean picksOne(SuiteEntry directory, boolean inConcatenation) {
        return !has(directory, "+")
                && (has(directory, "$") || directory.name().endsWith("$") || !(has(directory, "%") || inConcatenation));
    }

    private static boolean has(SuiteEntry directory, String mark) {
        return directory.children().stream().anyMatch(child -> child.name().equals(mark));
    }

    private static List<SuiteEntry> members(SuiteEntry directory) {
        return directory.children().stream()
                .filter(child -> child.kind() != SuiteEntry.Kind.IGNORED && !child.holdsPrograms())
                .toList();
    }

    private static long bytes(SuiteEntry entry) {
        return entry.kind() == SuiteEntry.Kind.FRAGMENT
                ? entry.file().toFile().length()
                : members(entry).stream().mapToLong(Variants::bytes).sum();
    }

    private static String pathOf(String parent, SuiteEntry entry) {
        return (parent.isEmpty() ? "" : parent + "/") + entry.name().replace(".yaml", "");
    }

    /**
     * Lists the paths in a description. For {@code suite/{fs/xfs msgr/{a b}}} they are fs, fs/xfs, msgr, msgr/a and
     * msgr/b.
     */
    private Set<String> pathsIn(String description) {
        Set<String> found = new HashSet<>();
        Deque<String> prefixes = new ArrayDeque<>(List.of(""));
        Matcher word = Pattern.compile("([^{} ]*)([{} ]|$)")
                .matcher(description.substring(
                        Math.min(description.length(), suite.name().length() + 1)));
        while (word.find() && !prefixes.isEmpty()) {
            String path = prefixes.element() + word.group(1);
            for (int end = path.length(); end > 0; end = path.lastIndexOf('/', end - 1)) {
                found.add(path.substring(0, end));
            }
            if (word.group(2).equals("{")) {
                prefixes.push(path);
            } else if (word.group(2).equals("}")) {
                prefixes.pop();
            }
        }
        return found;
    }
}
