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

/** The variants of a stored job, made from its suite as the run made the job itself. */
record JobVariants(Variants variants, SuiteRecipe recipe, UnaryOperator<Mapping> finish, Reduction reduction) {
    /** The keys that a rerun changes, or that hold no part of the test. */
    private static final List<String> PLACEMENT =
            List.of("name", "timestamp", "teuthology", "owner", "expire", "description");

    /** Empty, after saying why, if the job cannot be reduced. */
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
                    || !isPartOf(again.config().without(PLACEMENT), config)) {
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

    /** If the suite had been fixed since the run, every variant would pass, and every fragment would seem needed. */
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

    /** Throws if the suite does not allow such a job. */
    Job job(Map<Integer, Integer> changes) throws InterruptedException {
        Job merged = variants.job(changes, recipe.selection(), recipe.start(), warning -> {})
                .orElseThrow(() -> new InputException("The suite's scripts or exclusions reject this variant."));
        return merged.with(finish.apply(merged.config()));
    }

    /** False for changes from before the suite lost some of its fragments. */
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
