package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.Tested;
import io.loligo.runner.plan.git.WorkTree;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the flags change in every job: {@code --env}, {@code --set}, {@code --revision} and {@code --project}. */
public final class JobChanges {
    private final Mapping keys;
    private final Optional<String> revision;
    private final Optional<String> project;
    private final Map<WorkTree, Optional<String>> revisions = new HashMap<>();
    private final Map<Path, Optional<WorkTree>> workTrees = new HashMap<>();
    private final Map<Path, String> projects = new HashMap<>();

    public JobChanges(Mapping keys, Optional<String> revision, Optional<String> project) {
        this.keys = keys;
        this.revision = revision;
        this.project = project;
    }

    public static JobChanges none() {
        return new JobChanges(Mapping.EMPTY, Optional.empty(), Optional.empty());
    }

    /** Returns the keys to merge on top of every job. */
    public Mapping keys() {
        return keys;
    }

    /** Applies the changes to a job that is given as files. The last file's directory is treated as the suite's. */
    Mapping apply(Mapping job, List<String> files) throws InterruptedException {
        Path place = files.stream()
                .filter(name -> !name.equals("-"))
                .reduce((earlier, later) -> later)
                .map(name -> Path.of(name).toAbsolutePath().normalize().resolveSibling(""))
                .orElse(Path.of("").toAbsolutePath());
        return withTested(job.merge(keys), Optional.of(place));
    }

    /**
     * Adds the tested project and revision to a job. A rerun job keeps its own, unless its revision was read from a
     * work tree: that revision is read again, since the job uses the tree's current files.
     *
     * @param suite where the job's suite is on this machine; empty for a bundled suite or a rerun
     */
    Mapping withTested(Mapping job, Optional<Path> suite) throws InterruptedException {
        Tested earlier = Tested.of(job);
        Optional<WorkTree> tree = Optional.empty();
        if (revision.isEmpty()
                && (earlier.workTree().isPresent() || earlier.revision().isEmpty())) {
            tree = earlier.workTree().map(Path::of).or(() -> suite).flatMap(this::workTree);
        }
        if (tree.isPresent() && !revisions.containsKey(tree.get())) {
            revisions.put(tree.get(), tree.get().revision());
        }
        String known = earlier.workTree().isPresent() ? "" : earlier.revision();
        return new Tested(
                        project.isPresent()
                                ? project.get()
                                : earlier.project().isEmpty() ? defaultProject(job, suite) : earlier.project(),
                        revision.orElse(tree.flatMap(found -> revisions.getOrDefault(found, Optional.empty()))
                                .orElse(known)),
                        tree.map(found -> found.root().toString()))
                .addTo(job);
    }

    private Optional<WorkTree> workTree(Path suite) {
        return workTrees.computeIfAbsent(suite, WorkTree::around);
    }

    private String defaultProject(Mapping job, Optional<Path> suite) throws InterruptedException {
        Optional<String> repository =
                job.text("suite_repo").filter(any -> job.has("suite_sha1")).map(Download::shown);
        if (repository.isPresent() || suite.isEmpty()) {
            return repository.orElse("");
        }
        if (!projects.containsKey(suite.get())) {
            Optional<WorkTree> tree = workTree(suite.get());
            projects.put(
                    suite.get(),
                    (tree.isPresent() ? tree.get().origin() : Optional.<String>empty())
                            .orElse(suite.get().toString()));
        }
        return requireNonNull(projects.get(suite.get()));
    }
}
