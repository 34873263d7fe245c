package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.suite.Commit;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.plan.git.Repository;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Where a suite is looked for: in a directory, or in a git repository.
 *
 * @param relpath the directory that holds {@code suites}
 */
public record SuiteLocation(
        Optional<Path> directory,
        Optional<String> repo,
        Optional<String> branch,
        Optional<String> sha1,
        String relpath) {
    public static final String USUAL_RELPATH = "qa";

    /** A suite that has been found. {@code directory} is where it was looked for. */
    public record Found(Suite suite, Optional<Commit> commit, Optional<Path> directory) {
        /** Returns the config that lets jobs find the suite's own tasks, now and in a rerun. */
        public Mapping suitePath() {
            return SuitePath.of(suite, directory)
                    .map(path -> Mapping.EMPTY.with(SuitePath.KEY, path))
                    .orElse(Mapping.EMPTY);
        }

        /** Reads and merges the extra files that were named on the command line. */
        Mapping extra(List<Path> files, Consumer<String> warnings) {
            return files.stream()
                    .map(file -> YamlReader.readMapping(locate(file), warnings))
                    .reduce(Mapping.EMPTY, Mapping::merge);
        }

        /** Resolves a file's path. If no file exists at the given path, it is looked for in the suite's directory. */
        Path locate(Path file) {
            return directory
                    .map(base -> base.resolve(file))
                    .filter(beside -> !Files.exists(file) && Files.exists(beside))
                    .orElse(file);
        }
    }

    /**
     * Returns the repository if it was given together with {@code --suite-dir}. The suite is then not fetched, but a
     * task that names a revision of the suite still needs the repository.
     */
    Optional<String> repositoryBesideDirectory() {
        return repo.filter(any -> directory.isPresent()).map(Download::shown);
    }

    public Found find(String name, Workspace workspace, Optional<String> buildBranch) throws InterruptedException {
        Optional<String> named = repo.or(() -> workspace.environment().get("TEUTH_SUITE_REPO"));
        Optional<String> wanted = branch.or(() -> workspace.environment().get("TEUTH_SUITE_BRANCH"));
        if (directory.isPresent() && (repo.isPresent() || sha1.isPresent())) {
            workspace
                    .output()
                    .warn(
                            "--suite-dir is used as it is. The suite's repository is used only by tasks that name a revision of it.");
        }
        if (directory.isPresent() || (named.isEmpty() && wanted.isEmpty() && sha1.isEmpty())) {
            return new Found(Suite.find(name, directory, relpath), Optional.empty(), directory);
        }
        Repository repository = workspace.repository(
                named.or(() -> workspace.site().suiteRepo())
                        .orElseThrow(
                                () -> new InputException(
                                        "A branch or commit needs a repository. Give --suite-repo, or ceph_qa_suite_git_url in the site file.")));
        Repository.Checkout checkout;
        if (sha1.isPresent()) {
            checkout = repository.checkOut(sha1.get(), wanted);
        } else {
            Commit tip = repository.tip(wanted.map(List::of)
                    .orElse(Stream.concat(buildBranch.stream(), Stream.of("HEAD", "main"))
                            .toList()));
            checkout = repository.checkOut(tip.sha1(), tip.branch());
        }
        workspace
                .output()
                .progress("The suite is from commit " + checkout.commit().sha1() + " of "
                        + checkout.commit().repo() + ".");
        return new Found(
                Suite.within(checkout.directory(), name, relpath),
                Optional.of(checkout.commit()),
                Optional.of(checkout.directory()));
    }
}
