package io.loligo.facets.suite;

import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Combination;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.matrix.Matrix;
import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.yaml.DraftMapping;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Merge;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** A suite's jobs, made one at a time and in teuthology's order. */
public final class Expansion {
    private final Matrix matrix;
    private final Selection selection;
    private final Mapping base;
    private final Map<Object, Mapping> parsed = new HashMap<>();

    /** Each job starts as {@code base}. */
    public Expansion(Suite suite, Selection selection, Mapping base, Consumer<String> warnings) {
        this.matrix = new Matrix(
                SuiteEntry.read(suite.root(), suite.path()),
                suite.name(),
                selection.seed(),
                selection.subset(),
                selection.nestedSubsets(),
                warnings);
        this.selection = selection;
        this.base = base.merge(
                (Mapping) YamlReader.parse("teuthology: {fragments_dropped: [], meta: {}, postmerge: []}", "built in"));
    }

    /** Can be called once. Jobs past the limit are merged too, so that a limit hides no error. */
    public void forEach(Consumer<Job> jobs) {
        for (long kept = 0; matrix.hasNext(); kept++) {
            Combination combination = matrix.next();
            DraftMapping config = new DraftMapping(base);
            for (Fragment fragment : combination.fragments()) {
                Merge.onto(
                        config,
                        parsed.computeIfAbsent(
                                fragment.identity(),
                                identity -> YamlReader.readMapping(
                                        TextFile.read(fragment.file(), fragment.path()), fragment.path())));
            }
            if (selection.limit() == 0 || kept < selection.limit()) {
                jobs.accept(new Job(combination.description(), config.freeze()));
            }
        }
    }
}
