package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.suite.Commit;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Download;
import io.loligo.runner.git.Repository;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** Where a suite is found. */
final class SourceOptions {
    @Option(
            names = "--suite-dir",
            paramLabel = "DIR",
            description = "Look for the suite in DIR/qa/suites, DIR/suites and DIR.")
    Optional<Path> directory = Optional.empty();

    @Option(
            names = "--suite-repo",
            paramLabel = "URL",
            description = "Look for it in this git repository. It is cached.")
    Optional<String> repo = Optional.empty();

    @Option(
            names = "--suite-branch",
            paramLabel = "NAME",
            description = "A branch or tag. Default: that of --ceph if it exists, else the repository's own.")
    Optional<String> branch = Optional.empty();

    @Option(names = "--suite-sha1", paramLabel = "COMMIT", description = "A commit, in place of the branch's tip.")
    Optional<String> sha1 = Optional.empty();

    @Option(
            names = "--suite-relpath",
            paramLabel = "PATH",
            description = "The directory that holds 'suites'. Default: qa.")
    String relpath = "qa";

    /** The directory is where the suite was looked for. */
    record Found(Suite suite, Optional<Commit> commit, Optional<Path> directory) {
        /** So that jobs find the suite's own tasks, now and when they are run again. */
        Mapping suitePath() {
            return SuitePath.of(suite, directory)
                    .map(path -> Mapping.EMPTY.with(SuitePath.KEY, path))
                    .orElse(Mapping.EMPTY);
        }

        /** Files named on the command line, merged. One that is not where it says is looked for beside the suite. */
        Mapping extra(List<Path> files) {
            return files.stream()
                    .map(file -> directory
                            .map(base -> base.resolve(file))
                            .filter(beside -> !Files.exists(file) && Files.exists(beside))
                            .orElse(file))
                    .map(file -> YamlReader.readMapping(file, Terminal::warn))
                    .reduce(Mapping.EMPTY, Mapping::merge);
        }
    }

    /** With --suite-dir the suite is not fetched, but a task that names a revision of it still needs the repository. */
    Optional<String> repositoryBesideDirectory() {
        return repo.filter(any -> directory.isPresent()).map(Download::shown);
    }

    Found find(String name, Workspace workspace, Optional<String> buildBranch) throws InterruptedException {
        Optional<String> named = repo.or(() -> workspace.environment.get("TEUTH_SUITE_REPO"));
        Optional<String> wanted = branch.or(() -> workspace.environment.get("TEUTH_SUITE_BRANCH"));
        if (directory.isPresent() && (repo.isPresent() || sha1.isPresent())) {
            Terminal.warn(
                    "--suite-dir is used as it is. The suite's repository serves only tasks that name a revision of it.");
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
        Terminal.progress("The suite is from commit " + checkout.commit().sha1() + " of "
                + checkout.commit().repo() + ".");
        return new Found(
                Suite.within(checkout.directory(), name, relpath),
                Optional.of(checkout.commit()),
                Optional.of(checkout.directory()));
    }
}
