package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Assignments;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.Status;
import io.loligo.runner.Tested;
import io.loligo.runner.investigate.CommitGraph;
import io.loligo.runner.plan.git.Repository;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The range of commits that a bisection searches.
 *
 * @param key the path of the job key that is set to each commit's id, as for {@code --set}
 * @param commits the good commit first, and the bad commit last
 */
record BisectRange(String key, String repository, List<Repository.Revision> commits) {
    private static final Pattern FORM = Pattern.compile("([^=]+)=(.*?[^.])\\.\\.([^.].*)");

    static BisectRange of(String written, String repository, Workspace workspace) throws InterruptedException {
        Matcher parts = FORM.matcher(written);
        if (!parts.matches() || Assignments.keyPath(parts.group(1)).contains("")) {
            throw new InputException("--bisect takes KEY.PATH=GOOD..BAD, as in --bisect env.REV=v1.4..main.");
        }
        List<Repository.Revision> commits = workspace.repository(repository).range(parts.group(2), parts.group(3));
        if (commits.size() == 1) {
            throw new InputException("'" + parts.group(3) + "' has no commit that '" + parts.group(2)
                    + "' lacks. Give the good commit first, and then the bad one.");
        } else if (commits.size() > CommitGraph.MAX_COMMITS) {
            throw new InputException("The range has " + commits.size() + " commits, and a bisection takes "
                    + CommitGraph.MAX_COMMITS + " at most. Give a later good commit.");
        }
        Path directory = Path.of(repository);
        return new BisectRange(
                parts.group(1),
                Files.isDirectory(directory) ? directory.toAbsolutePath().toString() : Download.shown(repository),
                commits);
    }

    /** Returns the range with full commit ids, so that it means the same after a branch has moved. */
    String pinned() {
        return key + "=" + commits.get(0).sha1() + ".."
                + commits.get(commits.size() - 1).sha1();
    }

    CommitGraph graph() {
        Map<String, Integer> places = new HashMap<>();
        commits.forEach(commit -> places.put(commit.sha1(), places.size()));
        return new CommitGraph(commits.stream()
                .skip(1)
                .map(commit -> commit.parents().stream()
                        .filter(places::containsKey)
                        .map(parent -> places.getOrDefault(parent, 0))
                        .toList())
                .toList());
    }

    /**
     * Whether the job appears to use the key. The test is loose, because a script may read a variable that the job does
     * not set, and the install task reads {@code sha1} without naming it.
     */
    boolean isUsedBy(Mapping job) {
        return key.equals("sha1")
                || valueIn(job, key).isPresent()
                || (!key.startsWith("env.") && job.has(key.replaceAll("\\..*", "")))
                || Pattern.compile("\\b" + Pattern.quote(key.replaceAll(".*\\.", "")) + "\\b")
                        .matcher(job.toString())
                        .find();
    }

    /** Whether the job's key is already set to the bad commit. */
    boolean isAtBadCommit(Mapping job) {
        return valueIn(job, key)
                .filter(value -> value.length() >= 7
                        && commits.get(commits.size() - 1).sha1().startsWith(value))
                .isPresent();
    }

    static Optional<String> valueIn(Mapping job, String key) {
        Value value = job;
        for (String part : Assignments.keyPath(key)) {
            value = value instanceof Mapping keys ? keys.get(part).orElse(Mapping.EMPTY) : Mapping.EMPTY;
        }
        return value instanceof Scalar scalar ? Optional.of(scalar.text()) : Optional.empty();
    }

    /**
     * Returns the job with its key set to the commit at {@code place}. For {@code sha1} the overrides are set too,
     * since Ceph's tasks also read the commit there.
     */
    Mapping put(int place, Mapping job) {
        String sha1 = commits.get(place).sha1();
        Mapping changed = job;
        for (String path : key.equals("sha1")
                ? List.of(key, "overrides.ceph.sha1", "overrides.install.ceph.sha1")
                : List.of(key)) {
            changed = changed.merge(Assignments.setting(path + "='" + sha1 + "'"));
        }
        return new Tested(Tested.of(job).project(), sha1, Optional.empty()).addTo(changed);
    }

    /**
     * Suggests flags to bisect from the revision at which the job last passed, if an earlier run of its suite shows
     * one.
     */
    static Optional<String> suggest(Store store, StoredRun run, StoredJob job) {
        Mapping config = store.jobs().asPlanned(job).config();
        for (String earlier : store.runs().before(run, 100)) {
            Optional<StoredJob> passed = store.jobs().verdicts(earlier).stream()
                    .filter(other ->
                            other.status() == Status.PASS && other.description().equals(job.description()))
                    .findFirst();
            Optional<String> range = passed.flatMap(
                    other -> rangeBetween(store.jobs().asPlanned(other).config(), config));
            if (range.isPresent()) {
                return Optional.of(
                        "The job last passed on another revision in " + earlier + ". To find the commit, add: --bisect "
                                + range.get() + " --repo " + config.text("repo").orElse("URL"));
            }
        }
        return Optional.empty();
    }

    /**
     * Returns the {@code --bisect} value between two configs. If no key of the job holds the revision, the value has
     * the placeholder {@code KEY.PATH} for the user to replace.
     */
    private static Optional<String> rangeBetween(Mapping good, Mapping bad) {
        String revision = Tested.of(bad).revision();
        for (String key : Stream.concat(
                        Stream.of("sha1"), bad.mapping("env").keys().stream().map(name -> "env." + name))
                .toList()) {
            Optional<String> now =
                    valueIn(bad, key).filter(value -> value.matches("[0-9a-f]{7,64}") || value.equals(revision));
            Optional<String> before = valueIn(good, key)
                    .filter(value -> now.isPresent() && !now.get().equals(value));
            if (before.isPresent()) {
                return Optional.of(key + "=" + before.get() + ".." + now.orElseThrow());
            }
        }
        return Optional.of(Tested.of(good).revision())
                .filter(before -> !before.isEmpty() && !revision.isEmpty() && !before.equals(revision))
                .map(before -> "KEY.PATH=" + before + ".." + revision);
    }
}
