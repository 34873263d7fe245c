package io.loligo.cli;

import io.loligo.facets.suite.Build;
import io.loligo.provisioner.Download;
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
            description = "Its commit. Default: the branch's tip in --ceph-repo, if there is one.")
    Optional<String> sha1 = Optional.empty();

    @Option(names = "--ceph-repo", paramLabel = "URL", description = "Default: with --ceph, the site's ceph_git_url.")
    Optional<String> repo = Optional.empty();

    @Option(
            names = {"-f", "--flavor"},
            paramLabel = "NAME",
            description = "The flavor of Ceph's packages, not of machines. Default: default.")
    String flavor = "default";

    @Option(
            names = {"-k", "--kernel"},
            paramLabel = "KERNEL",
            description = "distro (the default: the image's own), none, or a branch that the site's shaman has built.")
    String kernel = "distro";

    @Option(names = "--kdb", paramLabel = "BOOL", hidden = true)
    YesOrNo kdb = YesOrNo.YES;

    Optional<String> branch(Workspace workspace) {
        return branch.or(() -> workspace.environment.get("TEUTH_CEPH_BRANCH"));
    }

    /** With the branch's tip, which the repository is asked for. */
    Build build(Workspace workspace) throws InterruptedException {
        Build given = asGiven(workspace);
        Optional<String> url = url(workspace);
        return sha1.isPresent() || url.isEmpty()
                ? given
                : given.at(workspace.repository(url.get()).tip(given.branch()).sha1());
    }

    /** Asks no server. */
    Build asGiven(Workspace workspace) {
        return new Build(
                url(workspace).map(Download::shown),
                branch(workspace).orElse("main"),
                sha1,
                flavor,
                kernel,
                kdb == YesOrNo.YES);
    }

    private Optional<String> url(Workspace workspace) {
        return repo.or(() -> workspace.environment.get("TEUTH_CEPH_REPO"))
                .or(() -> workspace
                        .site()
                        .cephRepo()
                        .filter(any -> branch(workspace).isPresent() || sha1.isPresent()));
    }
}
