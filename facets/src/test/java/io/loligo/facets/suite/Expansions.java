package io.loligo.facets.suite;

import io.loligo.facets.Trees;
import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.yaml.Mapping;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/** Expands the suites that tests write. */
final class Expansions {

    static final Platform ANY_PLATFORM = new Platform(Optional.empty(), Optional.empty(), Optional.empty());

    private Expansions() {}

    static Selection selection(Filters filters, boolean coverPairs, long seed) {
        return new Selection(
                BigInteger.valueOf(seed),
                Subset.WHOLE,
                true,
                filters,
                Platform.of("x86_64", Optional.empty(), Optional.empty()),
                coverPairs,
                0);
    }

    static Expansion of(Path root, Selection selection) {
        return new Expansion(new Suite("s", root, "qa/suites/s", false), selection, Mapping.EMPTY, warning -> {});
    }

    static List<Job> jobs(Path root, Selection selection) throws InterruptedException {
        List<Job> jobs = new ArrayList<>();
        of(root, selection).forEach(jobs::add);
        return jobs;
    }

    static List<Job> jobs(Path root) throws InterruptedException {
        return jobs(root, selection(Filters.NONE, false, 1));
    }

    /** Sums and products of products, three deep at most. Some fragments reject their job, or drop themselves. */
    static void writeRandomSuite(Path directory, Random random, int depth, boolean scripts) {
        if (random.nextBoolean() || depth == 0) {
            Trees.write(directory, "%");
        }
        for (int child = random.nextInt(depth == 0 ? 2 : 1, 4); child > 0; child--) {
            if (depth == 0 || (depth == 1 && random.nextInt(4) == 0)) {
                writeRandomSuite(directory.resolve("d" + child), random, depth + 1, scripts);
            } else {
                List<String> contents = List.of(
                        "teuthology: {postmerge: ['if description:find(\"d2/f1\") then reject() end']}",
                        "teuthology: {premerge: 'return math.random(2) == 1'}");
                int kind = random.nextInt(8);
                Trees.write(
                        directory,
                        "f" + child + ".yaml=" + (scripts && kind < contents.size() ? contents.get(kind) : ""));
            }
        }
    }
}
