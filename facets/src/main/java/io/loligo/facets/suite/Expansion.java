package io.loligo.facets.suite;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Combination;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.matrix.Matrix;
import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.script.Watchdog;
import io.loligo.facets.yaml.Mapping;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/** A suite's jobs, made one at a time and in teuthology's order. */
public final class Expansion {
    private final Suite suite;
    private final SuiteEntry tree;
    private final Selection selection;
    private final Mapping base;
    private final Consumer<String> warnings;
    private final Watchdog watchdog = new Watchdog(Limits.SCRIPT_TIME);

    /**
     * The number of jobs at each stage of selection.
     *
     * @param generated before filters and scripts
     * @param eligible after filters and scripts; too low if a limit ended the pass over a very large suite early
     * @param taken after the pair cover and the limit
     */
    public record Tally(long generated, long eligible, long taken) {}

    /** A callback for each eligible job. The jobs that it receives are numbered from 0. */
    private interface Visitor {
        /** Receives one job. Its config may not be merged until {@code config} is called. */
        void visit(long number, Combination job, List<Fragment> dropped, Supplier<Mapping> config);
    }

    /** Creates an expansion in which each job's fragments are merged onto {@code base}. */
    public Expansion(Suite suite, Selection selection, Mapping base, Consumer<String> warnings) {
        this(suite, SuiteEntry.read(suite.root(), suite.path()), selection, base, warnings);
    }

    Expansion(Suite suite, SuiteEntry tree, Selection selection, Mapping base, Consumer<String> warnings) {
        this.suite = suite;
        this.tree = tree;
        this.selection = selection;
        this.base = base;
        this.warnings = warnings;
    }

    /** Returns the number of jobs before filters and scripts, without reading any fragment. */
    public long generated() {
        return matrix().size();
    }

    /** Whether a different seed may give different jobs. Randomness in scripts is not considered. */
    public boolean dependsOnSeed() {
        return selection.coverPairs() || matrix().isRandom();
    }

    /**
     * Passes each selected job to the consumer. The consumer runs on another thread, which has finished when this
     * returns normally.
     */
    public Tally forEach(Consumer<Job> jobs) throws InterruptedException {
        return take(
                byFile(),
                (number, job, dropped, config) ->
                        jobs.accept(new Job(job.description(), job.fragments(), config.get())));
    }

    public Tally count() throws InterruptedException {
        Matrix matrix = matrix();
        Fragments fragments = byFile();
        if (matrix.size() > Limits.CHECKED_JOBS
                && selection.filters().isEmpty()
                && !selection.coverPairs()
                && !anyDecisive(matrix.fragments(), fragments)) {
            return new Tally(matrix.size(), matrix.size(), Math.min(matrix.size(), limit()));
        }
        return take(fragments, (number, job, dropped, config) -> {});
    }

    /**
     * Returns job number {@code wanted}, counting from 1. The origins of its values use this job's own paths, even for
     * files that other jobs reach by different links.
     */
    public Job job(long wanted) throws InterruptedException {
        List<Job> found = new ArrayList<>();
        Tally tally =
                take(new Fragments(selection.platform(), Fragment::rank, warnings), (number, job, dropped, config) -> {
                    if (number + 1 == wanted) {
                        found.add(new Job(job.description(), job.fragments(), config.get()));
                    }
                });
        if (found.isEmpty()) {
            throw new InputException("There is no job " + wanted + ": these flags give "
                    + Words.count(tally.taken, "job") + ", counted from 1.");
        }
        return found.get(0);
    }

    private Tally take(Fragments fragments, Visitor taker) throws InterruptedException {
        long generated = generated();
        LongPredicate covering = number -> true;
        long eligible = 0;
        if (selection.coverPairs()) {
            PairCover cover = new PairCover(selection.seed().longValue());
            eligible = walk(
                    fragments,
                    () -> false,
                    (number, job, dropped, config) -> cover.offer(number, job.fragments(), dropped));
            covering = cover.choose()::contains;
        }
        LongPredicate wanted = covering;
        AtomicLong taken = new AtomicLong();
        long walked = walk(fragments, () -> taken.get() >= limit(), (number, job, dropped, config) -> {
            if (taken.get() < limit() && wanted.test(number)) {
                taker.visit(taken.getAndIncrement(), job, dropped, config);
            }
        });
        return new Tally(generated, Math.max(eligible, walked), taken.get());
    }

    /**
     * Visits the eligible jobs and returns their number. As in teuthology, unselected jobs are merged too, to find
     * their errors; but only among the first {@link Limits#CHECKED_JOBS}, or a huge suite would take minutes.
     */
    private long walk(Fragments fragments, BooleanSupplier satisfied, Visitor visitor) throws InterruptedException {
        Matrix matrix = matrix();
        AtomicLong eligible = new AtomicLong();
        watchdog.guard(() -> {
            try (Merger merger = new Merger(suite.name(), selection, base, fragments, watchdog)) {
                for (long index = 0; matrix.hasNext() && !Thread.interrupted(); index++) {
                    boolean checked = index < Limits.CHECKED_JOBS;
                    if (!checked && satisfied.getAsBoolean()) {
                        return;
                    }
                    Combination job = matrix.next();
                    if (checked || anyDecisive(job.fragments(), fragments)) {
                        merger.merge(job)
                                .ifPresent(merged -> visitor.visit(
                                        eligible.getAndIncrement(), job, merged.dropped(), merged.config()::freeze));
                    } else if (merger.passesFilters(job)) {
                        visitor.visit(
                                eligible.getAndIncrement(),
                                job,
                                List.of(),
                                () -> merger.merge(job).orElseThrow().config().freeze());
                    }
                }
            }
        });
        return eligible.get();
    }

    private static boolean anyDecisive(List<Fragment> candidates, Fragments fragments) {
        return candidates.stream().anyMatch(fragment -> fragments.of(fragment).decisive());
    }

    private Fragments byFile() {
        return new Fragments(selection.platform(), Fragment::identity, warnings);
    }

    private long limit() {
        return selection.limit() > 0 ? selection.limit() : Long.MAX_VALUE;
    }

    private Matrix matrix() {
        return new Matrix(
                tree, suite.name(), selection.seed(), selection.subset(), selection.nestedSubsets(), warnings);
    }
}
