package io.loligo.runner.tasks.packages;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.TaskFailure;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * Packages to install on some nodes. Both maps are keyed by package format, deb or rpm.
 *
 * @param own the project's packages, which must have the build's version
 * @param system other packages, which may have any version
 */
record Installation(
        String project,
        Source source,
        Map<String, List<String>> own,
        Map<String, List<String>> system,
        boolean cleanup) {
    static final List<String> KEYS = List.of(
            "project",
            "tag",
            "branch",
            "sha1",
            "flavor",
            "valgrind",
            "coverage",
            "packages",
            "extra_packages",
            "exclude_packages",
            "extra_system_packages",
            "debuginfo",
            "wait_for_package",
            "cleanup",
            "repo",
            "repos",
            "repos_only",
            "install_ceph_packages",
            "downgrade_packages",
            "package_source",
            "shaman",
            "tarball");

    private static final Map<String, List<String>> CEPH = Map.of(
            "deb",
                    List.of(
                            "ceph",
                            "ceph-common",
                            "ceph-mds",
                            "ceph-mgr",
                            "ceph-fuse",
                            "ceph-test",
                            "radosgw",
                            "python3-rados",
                            "python3-cephfs",
                            "python3-rbd",
                            "librados2",
                            "librbd1"),
            "rpm",
                    List.of(
                            "ceph",
                            "ceph-common",
                            "ceph-mds",
                            "ceph-mgr",
                            "ceph-fuse",
                            "ceph-test",
                            "ceph-radosgw",
                            "python3-rados",
                            "python3-cephfs",
                            "python3-rbd",
                            "librados2",
                            "librbd1"));

    /** Returns the config with the general overrides merged in, and then the overrides for its project. */
    static Mapping overridden(Mapping config, Plan plan) {
        Mapping overrides = plan.job().mapping("overrides").mapping("install");
        Mapping general = overrides.without(
                overrides.keys().stream().filter(key -> !KEYS.contains(key)).toList());
        String project = config.text("project").orElse("ceph");
        Mapping merged = config.merge(general).merge(overrides.mapping(project));
        // Some of Ceph's suites mistakenly put a project or a role under 'install', as under its overrides or
        // 'install.upgrade'.
        List<String> misplaced = merged.keys().stream()
                .filter(key -> !KEYS.contains(key))
                .filter(key -> key.equals(project) || key.matches("\\w+\\.[\\w.-]+"))
                .toList();
        misplaced.forEach(key -> plan.warn(merged.originOf(key) + ": 'install' has no key '" + key
                + "', and ignores it as teuthology does. It installs on every node."));
        return merged.without(misplaced).allowOnly("'install'", KEYS);
    }

    static Installation of(Mapping keys, Plan plan) throws InterruptedException {
        String project = keys.get("project").map(Packager::packageName).orElse("ceph");
        Source source = Builds.source(keys, plan);
        boolean wantsOwn = !keys.flag("repos_only").orElse(false)
                && keys.flag("install_ceph_packages").orElse(true);
        Map<String, List<String>> own = new HashMap<>();
        Map<String, List<String>> system = new HashMap<>();
        for (String format : Packager.FORMATS) {
            List<String> names = new ArrayList<>(
                    keys.has("packages") ? names(keys, "packages", format) : usual(project, format, source, plan));
            names.addAll(names(keys, "extra_packages", format));
            names.removeAll(names(keys, "exclude_packages", format));
            names.removeIf(name -> !keys.has("packages")
                    && !keys.flag("debuginfo").orElse(false)
                    && name.matches(".*-(dbg|debuginfo)"));
            own.put(format, wantsOwn ? names : List.of());
            system.put(format, names(keys, "extra_system_packages", format));
        }
        return new Installation(
                project, source, own, system, keys.flag("cleanup").orElse(true));
    }

    /**
     * Returns a project's default packages. The suite's lists apply only to builds, since a distribution may lack some
     * of those packages.
     */
    private static List<String> usual(String project, String format, Source source, Plan plan) {
        List<String> builtIn = project.equals("ceph") ? requireNonNull(CEPH.get(format)) : List.of(project);
        if (source == Source.DISTRIBUTION) {
            return builtIn.stream().filter(name -> !name.equals("ceph-test")).toList();
        }
        return LocalHost.suiteDirectories(plan.job()).stream()
                .map(root -> root.resolve("packages/packages.yaml"))
                .filter(Files::exists)
                .map(YamlReader::readMapping)
                .filter(lists -> lists.has(project))
                .findFirst()
                .map(lists -> names(lists, project, format))
                .orElse(builtIn);
    }

    private static List<String> names(Mapping keys, String key, String format) {
        Optional<Value> list = keys.get(key)
                .flatMap(value -> value instanceof Mapping byFormat
                        ? byFormat.allowOnly("'" + key + "'", Packager.FORMATS).get(format)
                        : Optional.of(value));
        return list.stream()
                .flatMap(value -> value.asOneOrMore().stream())
                .map(Packager::packageName)
                .toList();
    }

    /** Installs the packages on the nodes. The mode is "install" or "upgrade". */
    void apply(String mode, List<Node> nodes, Context context) throws InterruptedException {
        Queue<Context.Work> undo = new ConcurrentLinkedQueue<>();
        if (cleanup) {
            context.onUnwind(() -> Concurrent.onEach(undo, Context.Work::run));
        }
        context.atOnce(nodes, node -> apply(mode, Packager.of(node), undo));
    }

    private void apply(String mode, Packager packager, Queue<Context.Work> undo) throws InterruptedException {
        String name = "loligo-" + project.replaceAll("\\W", "-") + "-"
                + UUID.randomUUID().toString().substring(0, 8);
        Set<String> before = packager.installed();
        AtomicReference<Set<String>> after = new AtomicReference<>();
        undo.add(() -> {
            packager.node().run(packager.call("remove_repository", List.of(name)));
            List<String> added = packager.installed().stream()
                    .filter(each -> !before.contains(each)
                            && (after.get() == null || after.get().contains(each)))
                    .sorted()
                    .toList();
            if (!added.isEmpty()) {
                packager.node().run(packager.call("remove_packages", added));
            }
        });
        packager.node().run(packager.call("refresh", List.of()));
        Optional<Source.Found> found = source.find(packager, name);
        if (found.isPresent()) {
            addRepository(packager, name, found.get());
        }
        install(packager, List.of(mode, "", ""), system);
        install(
                packager,
                List.of(
                        mode,
                        found.isPresent() ? name : "",
                        found.flatMap(Source.Found::version).orElse("")),
                own);
        after.set(packager.installed());
    }

    static void addRepository(Packager packager, String name, Source.Found found) throws InterruptedException {
        try {
            packager.node()
                    .run(packager.call(
                                    "add_repository",
                                    Stream.concat(Stream.of(name), found.hosts().stream())
                                            .toList())
                            .reading(found.file() + "\n"));
        } catch (TaskFailure e) {
            throw new InfrastructureFailure(
                    LocalHost.withoutCredentials(
                            packager.node().name() + " cannot use the package repository: " + e.output()),
                    e);
        }
    }

    private static void install(Packager packager, List<String> how, Map<String, List<String>> packages)
            throws InterruptedException {
        List<String> names = requireNonNull(packages.get(packager.format()));
        if (!names.isEmpty()) {
            packager.node()
                    .run(packager.call(
                                    "install_packages",
                                    Stream.concat(how.stream(), names.stream()).toList())
                            .shownAs(how.get(0) + " " + String.join(" ", names)));
        }
    }
}
