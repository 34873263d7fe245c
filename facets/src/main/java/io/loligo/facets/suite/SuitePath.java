package io.loligo.facets.suite;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.yaml.Mapping;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A job's {@code suite_path}, from which its suite's own tasks, workunits and other files are found. */
public final class SuitePath {
    public static final String KEY = "suite_path";

    private SuitePath() {}

    /**
     * Returns the suite's own directory if it holds tasks or workunits, and otherwise {@code lookedIn} if that is
     * given. Returns empty for a bundled suite.
     */
    public static Optional<Path> of(Suite suite, Optional<Path> lookedIn) {
        if (suite.bundled()) {
            return Optional.empty();
        }
        Path root = suite.root().toAbsolutePath().normalize();
        Path own = Files.isDirectory(root) ? root : requireNonNull(root.getParent());
        boolean selfContained = Stream.of("tasks", "workunits")
                .anyMatch(name -> Files.isDirectory(own.resolve(name))
                        && SuiteEntry.read(own.resolve(name), suite.path() + "/" + name)
                                .holdsPrograms());
        return Optional.of(
                selfContained
                        ? own
                        : lookedIn.map(directory -> directory.toAbsolutePath().normalize())
                                .orElse(own));
    }

    /**
     * Returns the directories to search, nearest first: {@code suite_path}, its {@code suite_relpath}, and the tree
     * that contains the suite.
     */
    public static List<Path> roots(Mapping job) {
        Set<Path> roots = new LinkedHashSet<>();
        job.text(KEY).map(path -> Path.of(path).toAbsolutePath().normalize()).ifPresent(path -> {
            String relpath = job.text("suite_relpath").orElse("qa");
            Path home = path;
            while (home != null && !home.endsWith("suites")) {
                home = home.getParent();
            }
            home = home == null ? path : requireNonNull(home.getParent());
            roots.addAll(List.of(path, path.resolve(relpath), home));
            if (home.endsWith(relpath)) {
                roots.add(home.resolve("../".repeat(Path.of(relpath).getNameCount()))
                        .normalize());
            }
        });
        return roots.stream().filter(Files::isDirectory).toList();
    }
}
