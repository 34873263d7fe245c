package io.loligo.runner.tasks.packages;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.tasks.setup.Bundle;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Installs packages, or unpacks a tarball, on every node. */
public record Install() implements Task {
    @Override
    public String name() {
        return "install";
    }

    @Override
    public String help() {
        return """
            Installs packages with apt or dnf on every node, and removes the new ones when the task is unwound.

              - install: {packages: [fio]}                  # from the distribution; or {deb: [...], rpm: [...]}
              - install:
                  packages: [server]
                  repo: https://packages.example/apt        # or {url, suite, components, key, priority}
              - install: {project: ceph, branch: main}      # or tag, sha1: a build in the site's shaman
              - install: {tarball: 'server.{arch}.tgz'}     # as for 'bundle', into $TESTDIR/binary

            What to install:
              project                default: ceph
              packages               default: Ceph's usual packages, or the package named after the project
              extra_packages         added to that list
              exclude_packages       removed from that list
              extra_system_packages  also installed, in any version
              debuginfo              keep debug packages in the default list; default: false
              repos_only             true skips the project's packages, as does 'install_ceph_packages: false'
              cleanup                false leaves the packages installed; default: true

            Where from:
              repo, repos            one or more repositories; signatures are checked only for one with a 'key'
              package_source         shaman or distro; default: shaman if a revision is given, or if the site has a
                                     shaman and there is no 'packages'
              tag, branch, sha1      the build's revision; default: the job's, or else the branch main
              flavor                 the build's flavor; default: default. 'valgrind' selects notcmalloc, 'coverage' gcov
              wait_for_package       wait up to an hour for the build; default: false
              shaman                 {force_noarch: true} looks for a noarch build

            A repository's 'suite' and 'components' (default: main) are for apt, and its 'priority' (default: 1) is for dnf.
            'downgrade_packages' is accepted and has no effect.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = Installation.overridden(config.asMapping("the config of 'install'"), plan);
        plan.hosts(Value.of("all", config.origin()));
        List<Step> steps = new ArrayList<>();
        if (keys.get("tarball").isEmpty()
                || Stream.of("packages", "extra_system_packages").anyMatch(keys::has)) {
            plan.requireRealMachines(config, "'install' changes the packages of the machine");
            Installation installation = Installation.of(
                    keys.has("tarball") && !keys.has("packages")
                            ? keys.with("packages", List.of()).with("package_source", "distro")
                            : keys,
                    plan);
            steps.add(context -> installation.apply("install", context.nodes(), context));
        }
        if (keys.get("tarball").isPresent()) {
            steps.add(Bundle.of(keys.get("tarball").get(), "binary", plan));
        }
        return context -> {
            context.addToSummary(Map.of("flavor", Builds.flavor(keys)));
            for (Step step : steps) {
                step.start(context);
            }
        };
    }
}
