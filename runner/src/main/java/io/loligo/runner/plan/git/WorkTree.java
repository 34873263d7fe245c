package io.loligo.runner.plan.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.secrets.Redactor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The git work tree that holds a suite. */
public record WorkTree(Path root) {
    /** A file above this size is identified by its size and modification time, since reading it would delay the run. */
    private static final long LARGEST_HASHED = 16 << 20;

    /** Finds the work tree that contains the path, without running git. */
    public static Optional<WorkTree> around(Path path) {
        return Stream.iterate(path.toAbsolutePath().normalize(), Objects::nonNull, Path::getParent)
                .filter(directory -> Files.exists(directory.resolve(".git")))
                .findFirst()
                .map(WorkTree::new);
    }

    /** The URL of the remote "origin", without any login. */
    public Optional<String> origin() throws InterruptedException {
        return git("config", "--get", "remote.origin.url").map(url -> Redactor.URLS.text(Download.shown(url.strip())));
    }

    /**
     * Returns the commit, or {@code COMMIT-dirty-DIGEST} if the tree has changes, so that different edits are different
     * revisions. Returns empty before the first commit, or if git cannot read the tree.
     */
    public Optional<String> revision() throws InterruptedException {
        Optional<String> commit =
                git("rev-parse", "--verify", "--quiet", "HEAD").map(String::strip);
        Optional<String> changes =
                commit.isEmpty() ? commit : git("status", "--porcelain", "-z", "--no-renames", "--untracked-files=all");
        return changes.map(listed -> commit.orElseThrow() + (listed.isEmpty() ? "" : "-dirty-" + digest(listed)));
    }

    private String digest(String changes) {
        Hasher digest = Hashing.sha256().newHasher();
        for (String change : Splitter.on('\0').omitEmptyStrings().split(changes)) {
            String name = change.substring("XY ".length());
            digest.putString(name, UTF_8);
            try {
                Path file = root.resolve(name);
                if (Files.isRegularFile(file) && Files.size(file) <= LARGEST_HASHED) {
                    digest.putBytes(Files.readAllBytes(file)).putBoolean(Files.isExecutable(file));
                } else if (Files.isDirectory(file.resolve(".git")) || Files.isRegularFile(file.resolve(".git"))) {
                    // A submodule's own changes are not listed, so it counts as different each time.
                    digest.putLong(System.nanoTime());
                } else {
                    digest.putLong(Files.size(file))
                            .putLong(Files.getLastModifiedTime(file).toMillis());
                }
            } catch (IOException | InvalidPathException e) {
                digest.putString("deleted", UTF_8);
            }
        }
        return digest.hash().toString().substring(0, 8);
    }

    private Optional<String> git(String... arguments) throws InterruptedException {
        try {
            return Optional.of(new Git(root.toString())
                    .run(
                            Map.of("GIT_OPTIONAL_LOCKS", "0"),
                            Stream.concat(
                                            Stream.of("-C", root.toString(), "-c", "core.fsmonitor=false"),
                                            Stream.of(arguments))
                                    .toArray(String[]::new)));
        } catch (UnavailableException e) {
            return Optional.empty();
        }
    }
}
