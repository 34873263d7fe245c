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
            Installs packages with apt or dnf on every node, and removes what it added when it is unwound.

              - install: {packages: [fio]}                  # from the distribution; or {deb: [...], rpm: [...]}
              - install:
                  packages: [server]
                  repo: https://packages.example/apt        # or {url, suite, components, key, priority}
              - install: {project: ceph, branch: main}      # or tag, sha1: looked up in the site's shaman
              - install: {tarball: 'server.{arch}.tgz'}     # as for 'bundle', into $TESTDIR/binary

            'packages' is the project's unless given, and 'project' is ceph. extra_packages and exclude_packages change the
            list; extra_system_packages need not have the build's version. 'cleanup: false' leaves them installed.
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
