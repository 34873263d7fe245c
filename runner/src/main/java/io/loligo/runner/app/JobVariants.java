package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.Variants;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.Status;
import io.loligo.runner.investigate.Reduction;
import io.loligo.runner.results.SameFailure;
import io.loligo.runner.store.StoredJob;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The variants of a stored job, which are built from its suite in the same way as the run built the job. */
record JobVariants(Variants variants, SuiteRecipe recipe, UnaryOperator<Mapping> finish, Reduction reduction) {
    /**
     * The keys that are ignored when jobs are compared, because a rerun changes them or they are not part of the test.
     */
    private static final List<String> IGNORED_KEYS =
            List.of("name", "timestamp", "teuthology", "owner", "expire", "description");

    /**
     * Returns the job's variants. If the job cannot be reduced, this passes the reason to {@code whyNot} and returns
     * empty.
     */
    static Optional<JobVariants> of(Workspace workspace, StoredJob job, Mapping config, Consumer<String> whyNot)
            throws InterruptedException {
        Optional<SuiteRecipe> recipe = SuiteRecipe.load(workspace, job.run());
        if (recipe.isEmpty()) {
            whyNot.accept("the run has no record of a suite that its jobs came from");
            return Optional.empty();
        }
        SameFailure failure = new SameFailure(job);
        Map<Boolean, List<String>> others = workspace.store().jobs().of(job.run()).stream()
                .filter(other -> other.status() == Status.PASS || failure.isIn(other))
                .collect(Collectors.partitioningBy(
                        StoredJob::isFailure, Collectors.mapping(StoredJob::description, Collectors.toList())));
        try {
            Variants variants =
                    new Variants(recipe.get().suite(), job.description(), others.getOrDefault(true, List.of()));
            Reduction reduction = new Reduction(variants.choices().stream()
                    .map(choice -> new Reduction.Choice(
                            choice.within(), choice.substitutes().size()))
                    .toList());
            others.forEach((failed, descriptions) ->
                    descriptions.forEach(other -> reduction.addOtherJob(variants.sharedWith(other), failed)));
            JobVariants found =
                    new JobVariants(variants, recipe.get(), recipe.get().finishing(warning -> {}), reduction);
            Job again = found.job(Map.of());
            if (!again.description().equals(job.description())
                    || !isPartOf(again.config().without(IGNORED_KEYS), config)) {
                whyNot.accept("the suite's files no longer give this job");
            } else if (variants.choices().isEmpty()) {
                whyNot.accept("the suite has no other choice of fragments");
            } else {
                return Optional.of(found);
            }
        } catch (InputException e) {
            whyNot.accept("its suite cannot be read. " + Words.cause(e).replaceAll("\\.$", ""));
        }
        return Optional.empty();
    }

    /**
     * Whether the stored config contains all that the suite now gives. Without this check, a suite that was fixed after
     * the run would make every variant pass, and every fragment seem needed.
     */
    private static boolean isPartOf(Value made, Value stored) {
        if (made instanceof Mapping keys && stored instanceof Mapping storedKeys) {
            return keys.entries().stream()
                    .allMatch(entry -> entry.value().isNull()
                            || storedKeys
                                    .get(entry.key().text())
                                    .filter(value -> isPartOf(entry.value(), value))
                                    .isPresent());
        }
        return made.toString().equals(stored.toString())
                || (made instanceof Scalar one
                        && stored instanceof Scalar other
                        && one.text().equals(other.text()));
    }

    /** Builds the variant with these substitutions. Throws if the suite does not allow such a job. */
    Job job(Map<Integer, Integer> changes) throws InterruptedException {
        Job merged = variants.job(changes, recipe.selection(), recipe.start(), warning -> {})
                .orElseThrow(() -> new InputException("The suite's scripts or exclusions reject this variant."));
        return merged.with(finish.apply(merged.config()));
    }

    /** Whether the substitutions still exist. Saved ones may not, if the suite has since lost fragments. */
    boolean allows(Map<Integer, Integer> changes) {
        List<Variants.Choice> choices = variants.choices();
        return changes.entrySet().stream()
                .allMatch(change -> change.getKey() < choices.size()
                        && change.getValue()
                                < choices.get(change.getKey()).substitutes().size());
    }

    List<String> names(List<Integer> choices) {
        return choices.stream()
                .map(choice -> variants.choices().get(choice).path())
                .toList();
    }
}
