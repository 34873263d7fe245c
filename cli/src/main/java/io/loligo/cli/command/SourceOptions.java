package io.loligo.cli.command;

import io.loligo.runner.app.SuiteLocation;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags that say where to find a suite. */
final class SourceOptions {
    @Option(
            names = "--suite-dir",
            paramLabel = "DIR",
            description = "Look for the suite in DIR/qa/suites, DIR/suites and DIR.")
    Optional<Path> directory = Optional.empty();

    @Option(
            names = "--suite-repo",
            paramLabel = "URL",
            description = "Look for the suite in this git repository, which is cached.")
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
    String relpath = SuiteLocation.USUAL_RELPATH;

    SuiteLocation location() {
        return new SuiteLocation(directory, repo, branch, sha1, relpath);
    }
}
