package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Filters;
import io.loligo.facets.suite.Platform;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.secrets.Secrets;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * How a run's jobs were made from a suite, so that they can be made again from the suite's files as they are now.
 *
 * @param start the config onto which each job's fragments are merged, which pins the build
 * @param extraFiles files that are merged on top of the fragments
 * @param last the keys that are merged last: those from flags, and the path of the suite's tasks
 */
public record SuiteRecipe(Suite suite, Selection selection, Mapping start, List<Path> extraFiles, Mapping last) {
    /** Loads a run's recipe. Returns empty if the run's jobs did not come from a suite, or came from a bundled one. */
    static Optional<SuiteRecipe> load(Workspace workspace, String run) {
        return workspace
                .store()
                .runs()
                .recipe(run)
                .map(yaml -> parse(workspace
                        .seals()
                        .open(YamlReader.parse(yaml, "the recipe of " + run).asMapping("a recipe"))));
    }

    private static SuiteRecipe parse(Mapping keys) {
        Path root = Path.of(keys.text("root").orElseThrow());
        return new SuiteRecipe(
                new Suite(
                        keys.text("suite").orElseThrow(),
                        root,
                        keys.text("path").orElseThrow(),
                        false),
                new Selection(
                        new BigInteger(keys.text("seed").orElseThrow()),
                        Subset.parse(keys.text("subset").orElseThrow()),
                        keys.flag("nested_subsets").orElse(true),
                        Filters.NONE,
                        new Platform(keys.text("arch"), keys.text("os_type"), keys.text("os_version")),
                        keys.flag("cover_pairs").orElse(false),
                        0),
                keys.mapping("start"),
                keys.texts("extra_files").stream().map(Path::of).toList(),
                keys.mapping("last"));
    }

    /**
     * Saves the recipe, sealing every secret that one of the jobs names, since the flags may hold its value. If the
     * store is unreachable, the run goes on without a recipe.
     */
    void save(Workspace workspace, String run, List<Job> jobs) {
        Platform platform = selection.platform();
        Map<String, Object> keys = Fields.given(
                "suite", suite.name(), "root", suite.root().toAbsolutePath().toString(), "path", suite.path());
        keys.putAll(Fields.given(
                "seed",
                selection.seed().toString(),
                "subset",
                selection.subset().toString(),
                "nested_subsets",
                selection.nestedSubsets(),
                "cover_pairs",
                selection.coverPairs()));
        keys.putAll(Fields.given(
                "arch", platform.arch(), "os_type", platform.osType(), "os_version", platform.osVersion()));
        keys.putAll(Fields.given(
                "start",
                start,
                "extra_files",
                extraFiles.stream().map(Path::toString).toList(),
                "last",
                last.without(JobSettings.PAUSE_ON_FAILURE)));
        Mapping recipe = Mapping.of(keys, Origin.BUILT_IN);
        List<String> secrets = jobs.stream()
                .flatMap(job -> job.config().get(Secrets.KEY).stream())
                .flatMap(names -> names.asOneOrMore().stream())
                .filter(Scalar.class::isInstance)
                .map(name -> name.asText("a name"))
                .distinct()
                .flatMap(name -> workspace.secrets().find(name).stream())
                .toList();
        String yaml = YamlWriter.write(
                workspace.seals().seal(recipe, workspace.secrets().redactor(secrets, recipe)));
        workspace.ifStoreWorks(store -> {
            store.runs().saveRecipe(run, yaml);
            return true;
        });
    }

    /** Whether the suite came from a repository. Its files are then a checkout of one commit, which no one edits. */
    boolean isFromRepository() {
        return start.has("suite_sha1");
    }

    /** Returns the function that turns a job's merged fragments into its whole config. */
    UnaryOperator<Mapping> finishing(Consumer<String> warnings) {
        Mapping extra = extraFiles.stream()
                .map(file -> YamlReader.readMapping(file, warnings))
                .reduce(Mapping.EMPTY, Mapping::merge);
        return merged ->
                BaseConfig.finish(merged, start).merge(extra).merge(last).without("targets");
    }

    SuiteRecipe with(Mapping keys) {
        return new SuiteRecipe(suite, selection, start, extraFiles, last.merge(keys));
    }

    /** Returns the current config of each job, by description. Throws if the suite no longer has one of the jobs. */
    Map<String, Mapping> expand(Set<String> descriptions, Consumer<String> warnings) throws InterruptedException {
        if (!Files.exists(suite.root())) {
            throw new InputException("The suite " + suite.root()
                    + " no longer exists. Leave out --edited to run the jobs as they were.");
        }
        UnaryOperator<Mapping> finish = finishing(warnings);
        Map<String, Mapping> configs = new HashMap<>();
        new Expansion(suite, selection, start, warnings).forEach(job -> {
            if (descriptions.contains(job.description())) {
                configs.putIfAbsent(job.description(), finish.apply(job.config()));
            }
        });
        InputException.throwIfAny(descriptions.stream()
                .filter(each -> !configs.containsKey(each))
                .map(each -> "The suite no longer has the job " + each
                        + ", since fragments were added, renamed or removed. Run it with --suite and --filter.")
                .toList());
        return configs;
    }
}
