package io.loligo.facets.describe;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.CodePointOrder;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds tables of the {@code meta} sections of a suite's fragments, with a row for each file or for each job. */
public final class MetaTables {
    private final List<String> fields;
    private final boolean showFacets;
    private final Map<Object, Mapping> metaByFile = new HashMap<>();

    public MetaTables(List<String> fields, boolean showFacets) {
        this.fields = fields;
        this.showFacets = showFacets;
    }

    /**
     * Returns a table with a row for each file and directory. Rows show full paths, or a tree if {@code drawn} is set.
     */
    public Table ofTree(SuiteEntry root, boolean drawn) {
        List<List<String>> rows = new ArrayList<>();
        addChildren(root, drawn ? Optional.of("") : Optional.empty(), rows);
        return new Table(
                Stream.concat(showFacets ? Stream.of("path", "facet") : Stream.of("path"), fields.stream())
                        .toList(),
                rows);
    }

    private void addChildren(SuiteEntry directory, Optional<String> indent, List<List<String>> rows) {
        List<SuiteEntry> children = directory.contents();
        boolean isFacet = children.stream().anyMatch(child -> child.name().endsWith(".yaml"));
        for (int i = 0; i < children.size(); i++) {
            SuiteEntry child = children.get(i);
            boolean last = i == children.size() - 1;
            List<String> row =
                    new ArrayList<>(List.of(indent.map(lines -> lines + (last ? "└── " : "├── ") + child.name())
                            .orElse(child.path())));
            if (showFacets) {
                row.add(isFacet ? directory.name() : "");
            }
            List<Fragment> own = child.kind() == SuiteEntry.Kind.FRAGMENT
                    ? List.of(new Fragment(0, child.path(), child.file(), child.identity()))
                    : List.of();
            fields.forEach(field -> row.add(cell(own, field)));
            rows.add(row);
            addChildren(child, indent.map(lines -> lines + (last ? "    " : "│   ")), rows);
        }
    }

    /** Returns a table with a row for each job. Each job is given as the list of its fragments. */
    public Table ofJobs(List<List<Fragment>> jobs) {
        List<List<String>> paths = jobs.stream()
                .flatMap(List::stream)
                .filter(any -> showFacets)
                .distinct()
                .map(MetaTables::parts)
                .toList();
        List<String> facets = paths.stream()
                .map(path -> path.get(path.size() - 2))
                .distinct()
                .sorted(CodePointOrder::compare)
                .toList();
        List<Integer> levels = subsuiteLevels(paths);
        List<String> headers = new ArrayList<>();
        levels.forEach(level -> headers.add("subsuite depth " + headers.size()));
        headers.addAll(facets);
        headers.addAll(fields);

        List<List<String>> rows = new ArrayList<>();
        for (List<Fragment> job : jobs) {
            Map<Object, String> cells = new HashMap<>();
            for (Fragment fragment : job) {
                List<String> path = parts(fragment);
                cells.put(path.get(path.size() - 2), path.get(path.size() - 1).replaceAll("\\.yaml$", ""));
                IntStream.range(0, path.size() - 2).forEach(level -> cells.put(level, path.get(level)));
            }
            rows.add(Stream.concat(
                            Stream.concat(levels.stream(), facets.stream()).map(key -> cells.getOrDefault(key, "")),
                            fields.stream().map(field -> cell(job, field)))
                    .toList());
        }
        rows.sort(
                (a, b) -> Arrays.compare(a.toArray(String[]::new), b.toArray(String[]::new), CodePointOrder::compare));
        return new Table(headers, rows);
    }

    /**
     * Returns the directory levels above the facets that get a column: all from the first level at which the paths
     * differ, or only the deepest if they differ at none.
     */
    private static List<Integer> subsuiteLevels(List<List<String>> paths) {
        int deepest = paths.stream().mapToInt(path -> path.size() - 3).max().orElse(-1);
        IntPredicate differs = level -> paths.stream()
                        .filter(path -> level < path.size() - 2)
                        .map(path -> path.get(level))
                        .distinct()
                        .count()
                > 1;
        int first = IntStream.range(0, deepest).filter(differs).findFirst().orElse(Math.max(0, deepest));
        return IntStream.rangeClosed(first, deepest).boxed().toList();
    }

    private static List<String> parts(Fragment fragment) {
        return List.of((fragment.path().contains("/") ? fragment.path() : "./" + fragment.path()).split("/"));
    }

    private String cell(List<Fragment> fragments, String field) {
        return fragments.stream()
                .flatMap(fragment -> meta(fragment).get(field).stream())
                .map(PythonText::of)
                .filter(text -> !text.isEmpty())
                .collect(joining("\n"));
    }

    private Mapping meta(Fragment fragment) {
        return metaByFile.computeIfAbsent(fragment.identity(), any -> {
            Mapping file = fragment.read(warning -> {});
            List<Value> entries = file.list("meta");
            if (file.has("meta") && entries.size() != 1) {
                throw file.originOf("meta")
                        .problem(
                                "'meta' must be a list of exactly one mapping. Put a dash before its first field only.");
            }
            return entries.isEmpty() ? Mapping.EMPTY : entries.get(0).asMapping("the entry of 'meta'");
        });
    }
}
