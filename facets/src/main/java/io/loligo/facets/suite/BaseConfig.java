package io.loligo.facets.suite;

import io.loligo.facets.matrix.Subset;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The config that every job of a run starts from, and the corrections that are applied after its fragments are merged.
 *
 * @param source the commit that the suite came from, if it came from git
 * @param relpath the directory of that repository that holds the suites
 */
public record BaseConfig(
        String user,
        LocalDateTime started,
        String machineType,
        String suite,
        Build build,
        Optional<Commit> source,
        String relpath) {
    private static final Origin ORIGIN = new Origin("the base config", 0);
    private static final int PRIORITY = 1000;

    public String runName() {
        return String.join(
                        "-",
                        user,
                        timestamp(started),
                        suite,
                        build.branch(),
                        build.kernel(),
                        build.flavor(),
                        machineType.contains(",") ? "multi" : machineType)
                .replace('/', ':');
    }

    /** Returns the config onto which fragments are merged. Keys that have no value are omitted. */
    public Mapping start(Selection selection) {
        Map<String, Object> config = Fields.given(
                "name",
                runName(),
                "user",
                user,
                "timestamp",
                timestamp(started),
                "repo",
                build.repo(),
                "branch",
                build.branch(),
                "sha1",
                build.sha1());
        config.putAll(Fields.given(
                "suite",
                suite,
                "suite_repo",
                source.map(Commit::repo),
                "suite_relpath",
                relpath,
                "suite_branch",
                source.flatMap(Commit::branch),
                "suite_sha1",
                source.map(Commit::sha1)));
        config.putAll(Fields.given(
                "machine_type",
                machineType,
                "priority",
                PRIORITY,
                "seed",
                selection.seed(),
                "subset",
                Optional.of(selection.subset()).filter(subset -> !subset.equals(Subset.WHOLE))));
        config.putAll(Fields.given(
                "no_nested_subset",
                !selection.nestedSubsets(),
                "sleep_before_teardown",
                0,
                "kernel",
                build.kernelConfig(),
                "overrides",
                overrides(),
                "tasks",
                List.of()));
        return Mapping.of(config, ORIGIN);
    }

    /**
     * Restores the commit ids from {@code start}, so that no fragment can change which commits are tested, and sets the
     * job's flavor.
     */
    public static Mapping finish(Mapping merged, Mapping start) {
        Mapping pinned = pin(merged, start);
        return pinned.with("flavor", flavor(pinned));
    }

    private Map<String, Object> overrides() {
        Map<String, Object> conf = Fields.given(
                "mgr",
                Fields.given("debug mgr", 10, "debug ms", 1),
                "mon",
                Fields.given("debug mon", 5, "debug ms", 1),
                "osd",
                Fields.given("debug ms", 1, "debug osd", 5));
        return Fields.given(
                "admin_socket", Fields.given("branch", build.branch()),
                "ceph",
                        Fields.given(
                                "conf",
                                conf,
                                "flavor",
                                build.flavor(),
                                "log-ignorelist",
                                List.of(),
                                "sha1",
                                build.sha1()),
                "install", Fields.given("ceph", Fields.given("flavor", build.flavor(), "sha1", build.sha1())),
                "workunit", Fields.given("branch", source.flatMap(Commit::branch), "sha1", source.map(Commit::sha1)));
    }

    public static String timestamp(LocalDateTime started) {
        return DateTimeFormatter.ofPattern("yyyy-MM-dd_HH:mm:ss").format(started);
    }

    private static Mapping pin(Mapping merged, Mapping start) {
        Mapping pinned = merged;
        for (Entry<Value> slot : start.entries()) {
            String key = slot.key().text();
            if (key.equals("sha1") || key.equals("suite_sha1")) {
                pinned = pinned.with(key, slot.value());
            } else if (slot.value() instanceof Mapping inner
                    && merged.get(key).orElse(null) instanceof Mapping changed) {
                Mapping below = pin(changed, inner);
                pinned = below.equals(changed) ? pinned : pinned.with(key, below);
            }
        }
        return pinned;
    }

    private static Object flavor(Mapping job) {
        Mapping install = job.list("tasks").stream()
                .flatMap(task -> task instanceof Mapping named && named.has("install")
                        ? Stream.of(named.mapping("install"))
                        : Stream.empty())
                .findFirst()
                .orElse(Mapping.EMPTY);
        Mapping overrides = job.mapping("overrides").mapping("install");
        Mapping config = install.merge(overrides)
                .merge(overrides.mapping(install.text("project").orElse("ceph")));
        Predicate<String> isSet =
                key -> config.get(key).filter(PythonText::isTruthy).isPresent();
        if (isSet.test("path")) {
            return "local";
        } else if (isSet.test("valgrind")) {
            return "notcmalloc";
        }
        return isSet.test("coverage") ? "gcov" : config.text("flavor").orElse("default");
    }
}
