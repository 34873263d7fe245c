package io.loligo.runner.app;

import io.loligo.facets.suite.Build;
import io.loligo.provisioner.system.Download;
import java.util.Optional;

/**
 * Which build of Ceph and of the kernel a suite's jobs test. Empty fields default to the environment or the site file.
 */
public record BuildChoice(
        Optional<String> branch,
        Optional<String> sha1,
        Optional<String> repo,
        String flavor,
        String kernel,
        boolean kdb) {
    public static final BuildChoice USUAL =
            new BuildChoice(Optional.empty(), Optional.empty(), Optional.empty(), "default", "distro", true);

    Optional<String> branch(Workspace workspace) {
        return branch.or(() -> workspace.environment().get("TEUTH_CEPH_BRANCH"));
    }

    /** Returns the build. If no commit was given, this asks the repository for the branch's tip. */
    public Build build(Workspace workspace) throws InterruptedException {
        Build given = asGiven(workspace);
        Optional<String> url = url(workspace);
        return sha1.isPresent() || url.isEmpty()
                ? given
                : given.at(workspace.repository(url.get()).tip(given.branch()).sha1());
    }

    /** Returns the build as the user gave it, without contacting any server. */
    public Build asGiven(Workspace workspace) {
        return new Build(
                url(workspace).map(Download::shown), branch(workspace).orElse("main"), sha1, flavor, kernel, kdb);
    }

    private Optional<String> url(Workspace workspace) {
        return repo.or(() -> workspace.environment().get("TEUTH_CEPH_REPO"))
                .or(() -> workspace
                        .site()
                        .cephRepo()
                        .filter(any -> branch(workspace).isPresent() || sha1.isPresent()));
    }
}
