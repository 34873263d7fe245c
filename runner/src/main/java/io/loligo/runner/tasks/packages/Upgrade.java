package io.loligo.runner.tasks.packages;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Moves some nodes to a newer build. */
public record Upgrade() implements Task {
    private static final List<String> SOURCE_KEYS = List.of("tag", "branch", "sha1", "repo", "repos", "package_source");

    @Override
    public String name() {
        return "install.upgrade";
    }

    @Override
    public String help() {
        return """
            Upgrades the packages of the job's 'install' task on some nodes.

              - install.upgrade:
                  exclude_packages: [ceph-test]     # any key of 'install', which applies to all entries
                  osd.0: {branch: next}             # or tag, sha1, repo
                  client.0:                         # with no source: the build under test
              - install.upgrade: {all: {repo: https://packages.example/next}}

            An entry's key is a role, a type of role, a host name or all. The task fails rather than downgrade a package, and
            does not restart daemons.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        plan.requireRealMachines(config, "'install.upgrade' changes the packages of the machine");
        Mapping keys = config.asMapping("the config of 'install.upgrade'");
        Mapping shared = installed(plan, keys.text("project"));
        List<Entry<Value>> entries = new ArrayList<>();
        for (Entry<Value> entry : keys.entries()) {
            if (Installation.KEYS.contains(entry.key().text())) {
                shared = shared.with(entry.key().text(), entry.value());
            } else {
                entries.add(entry);
            }
        }
        if (entries.isEmpty()) {
            throw config.origin()
                    .problem("'install.upgrade' names no node. Give it 'all' or roles, as in {all: {branch: next}}.");
        }
        List<Step> steps = new ArrayList<>();
        for (Entry<Value> entry : entries) {
            Mapping own = shared.merge(
                    entry.value().asMapping("the build of " + entry.key().kind()));
            Mapping overridden = Installation.overridden(own, plan);
            Installation upgrade = Installation.of(
                    SOURCE_KEYS.stream().anyMatch(own::has) ? withSourceOf(own, overridden) : overridden, plan);
            Predicate<Node> hosts = plan.hosts(entry.key());
            steps.add(context -> upgrade.apply("upgrade", context.nodes(hosts), context));
        }
        return context -> {
            for (Step step : steps) {
                step.start(context);
            }
        };
    }

    /** Returns the config of the job's first matching {@code install} task, without the keys that choose a source. */
    private static Mapping installed(Plan plan, Optional<String> project) {
        return withSourceOf(
                Mapping.EMPTY,
                plan.job().list("tasks").stream()
                        .flatMap(task -> task instanceof Mapping named
                                        && named.get("install").orElse(null) instanceof Mapping install
                                ? Stream.of(install)
                                : Stream.empty())
                        .filter(install -> project.isEmpty()
                                || install.text("project").orElse("ceph").equals(project.get()))
                        .findFirst()
                        .orElse(Mapping.EMPTY)
                        .without("timeout")
                        .without("exclude_packages"));
    }

    private static Mapping withSourceOf(Mapping source, Mapping keys) {
        Mapping result = keys;
        for (String key : SOURCE_KEYS) {
            result = source.get(key).isPresent()
                    ? result.with(key, source.get(key).get())
                    : result.without(key);
        }
        return result;
    }
}
