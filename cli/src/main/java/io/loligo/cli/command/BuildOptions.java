package io.loligo.cli.command;

import io.loligo.runner.app.BuildChoice;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags that fill the base config. Only a suite that tests Ceph needs any of them. */
final class BuildOptions {
    @Option(
            names = {"-c", "--ceph"},
            paramLabel = "BRANCH",
            description = "The branch of Ceph under test. Default: main.")
    Optional<String> branch = Optional.empty();

    @Option(
            names = {"-S", "--sha1"},
            paramLabel = "COMMIT",
            description = "The commit of Ceph under test. Default: the branch's tip in --ceph-repo, if there is one.")
    Optional<String> sha1 = Optional.empty();

    @Option(
            names = "--ceph-repo",
            paramLabel = "URL",
            description = "Ceph's git repository. Default: with --ceph, the site's ceph_git_url.")
    Optional<String> repo = Optional.empty();

    @Option(
            names = {"-f", "--flavor"},
            paramLabel = "NAME",
            description = "The flavor of Ceph's packages, not of machines. Default: default.")
    String flavor = BuildChoice.USUAL.flavor();

    @Option(
            names = {"-k", "--kernel"},
            paramLabel = "KERNEL",
            description =
                    "The kernel to test: distro (the default: the image's own), none, or a branch that the site's shaman has built.")
    String kernel = BuildChoice.USUAL.kernel();

    @Option(names = "--kdb", paramLabel = "BOOL", hidden = true)
    YesOrNo kdb = YesOrNo.YES;

    BuildChoice choice() {
        return new BuildChoice(branch, sha1, repo, flavor, kernel, kdb == YesOrNo.YES);
    }
}
