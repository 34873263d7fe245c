package io.loligo.runner.plan.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.suite.Commit;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.Home;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** A remote repository and its cache. A commit is fetched and unpacked once, and then never changes. */
public final class Repository {
    private static final String HEADS = "refs/heads/";

    private final String url;
    private final Git git;
    private final Path cache;

    /** The files of a commit. */
    public record Checkout(Commit commit, Path directory) {}

    /** Creates a repository whose cache is a directory of its own under {@code caches}. */
    public Repository(String url, Path caches) {
        String address = Files.isDirectory(Path.of(url))
                ? Path.of(url).toAbsolutePath().normalize().toString()
                : url;
        this.url = GitLogin.withoutLogin(address);
        this.git = new Git(address);
        this.cache =
                caches.resolve(UUID.nameUUIDFromBytes(Download.shown(this.url).getBytes(UTF_8))
                        .toString()
                        .substring(0, 13));
    }

    public Commit tip(String branchOrTag) throws InterruptedException {
        return tip(List.of(branchOrTag));
    }

    /** The tip of the first of these branches or tags that exists. "HEAD" is the repository's default branch. */
    public Commit tip(List<String> names) throws InterruptedException {
        Map<String, String> refs = new HashMap<>();
        Optional<String> head = Optional.empty();
        for (String line : git.run("ls-remote", "--symref", "--", url, "HEAD", HEADS + "*", "refs/tags/*")
                .lines()
                .toList()) {
            String[] words = line.split("\t", 2);
            if (!line.startsWith("ref: ")) {
                refs.put(words[1], words[0]);
            } else if (words[1].equals("HEAD")) {
                head = Optional.of(words[0].replace("ref: " + HEADS, ""));
            }
        }
        for (String name : names) {
            Optional<String> sha1 = Stream.of(HEADS + name, "refs/tags/" + name + "^{}", "refs/tags/" + name, name)
                    .map(refs::get)
                    .filter(Objects::nonNull)
                    .findFirst();
            if (sha1.isPresent()) {
                return new Commit(Download.shown(url), name.equals("HEAD") ? head : Optional.of(name), sha1.get());
            }
        }
        List<String> branches = refs.keySet().stream()
                .filter(ref -> ref.startsWith(HEADS))
                .map(ref -> ref.substring(HEADS.length()))
                .toList();
        throw new InputException(Download.shown(url) + " has no branch or tag '" + names.get(0) + "'. "
                + Words.suggest(names.get(0), branches));
    }

    /**
     * Checks out a commit, whose id may be abbreviated. The repository is contacted only if the commit is not in the
     * cache.
     */
    public Checkout checkOut(String sha1, Optional<String> branch) throws InterruptedException {
        if (!sha1.matches("[0-9a-fA-F]{4,64}")) {
            throw new InputException(
                    "'" + sha1 + "' is not a commit id. Give its hexadecimal digits, or name it as a branch.");
        }
        return withCache(() -> {
            String full = Files.isDirectory(cache.resolve(sha1)) ? sha1 : fetch(sha1);
            return new Checkout(new Commit(Download.shown(url), branch, full), unpack(full));
        });
    }

    /** A commit with the ids of its parents. */
    public record Revision(String sha1, List<String> parents, String subject) {}

    /**
     * Returns the good commit, and then the commits of {@code good..bad}, each after its parents. Each end may be an
     * id, a branch or a tag.
     */
    public List<Revision> range(String good, String bad) throws InterruptedException {
        return withCache(() -> {
            git.run("init", "--quiet", "--bare", objects());
            fetchAll();
            String first = find(good);
            String log = inCache("log", "--format=%H %P%x09%s", "--no-walk", first, "--") + "\n"
                    + inCache(
                            "log", "--format=%H %P%x09%s", "--topo-order", "--reverse", first + ".." + find(bad), "--");
            return Stream.of(log.split("\n", -1))
                    .filter(line -> !line.isBlank())
                    .map(line -> {
                        String[] parts = line.split("\t", 2);
                        List<String> ids = List.of(parts[0].strip().split(" ", -1));
                        return new Revision(
                                ids.get(0), ids.subList(1, ids.size()), Words.plain(parts.length > 1 ? parts[1] : ""));
                    })
                    .toList();
        });
    }

    private String find(String name) throws InterruptedException {
        // Ask the repository for HEAD, since the cache's own HEAD is a different one.
        String wanted = name.matches("HEAD([~^].*)?") ? tip("HEAD").sha1() + name.substring("HEAD".length()) : name;
        Optional<String> found = name.startsWith("-") ? Optional.empty() : resolve(wanted);
        if (found.isEmpty() && !name.matches("[0-9a-fA-F]{40,64}")) {
            throw new InputException(Download.shown(url) + " has no commit, branch or tag '" + name + "'.");
        } else if (found.isEmpty()) {
            inCache("fetch", "--quiet", "--", url, name + ":refs/wanted/" + name);
        }
        return found.orElse(name.toLowerCase(Locale.ROOT));
    }

    private void fetchAll() throws InterruptedException {
        String depth = Files.exists(Path.of(objects(), "shallow")) ? "--unshallow" : "--quiet";
        inCache("fetch", "--quiet", depth, "--", url, "+" + HEADS + "*:" + HEADS + "*", "+refs/tags/*:refs/tags/*");
    }

    private interface CacheWork<T> {
        T run() throws IOException, InterruptedException;
    }

    private <T> T withCache(CacheWork<T> work) throws InterruptedException {
        synchronized (Repository.class) {
            try (FileChannel lock = FileChannel.open(
                    PrivateFiles.directory(cache).resolve("lock"),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE)) {
                Deadline deadline = Deadline.after(Duration.ofHours(1));
                try (ReportedWait wait = ReportedWait.start("another process to finish with " + cache)) {
                    while (lock.tryLock() == null) {
                        if (!deadline.pause()) {
                            throw new UnavailableException(
                                    "Another process has held " + cache + " for " + deadline + ". End it.");
                        }
                    }
                }
                return work.run();
            } catch (IOException e) {
                throw new Home(cache).unusable(e);
            }
        }
    }

    private String fetch(String sha1) throws InterruptedException {
        git.run("init", "--quiet", "--bare", objects());
        Optional<String> found = resolve(sha1);
        if (found.isEmpty()) {
            try {
                inCache("fetch", "--quiet", "--depth=1", "--", url, sha1 + ":refs/wanted/" + sha1);
            } catch (UnavailableException e) {
                // The id may be abbreviated, or the server may serve only whole branches.
                fetchAll();
            }
            found = resolve(sha1);
        }
        return found.orElseThrow(() -> new InputException(
                Download.shown(url) + " has no commit " + sha1 + ". Check the id, and that it has been pushed."));
    }

    private Optional<String> resolve(String sha1) throws InterruptedException {
        try {
            return Optional.of(inCache("rev-parse", "--verify", "--quiet", sha1 + "^{commit}")
                    .strip());
        } catch (UnavailableException e) {
            return Optional.empty();
        }
    }

    private Path unpack(String sha1) throws IOException, InterruptedException {
        Path directory = cache.resolve(sha1);
        if (!Files.isDirectory(directory)) {
            Path partial = Files.createDirectories(cache.resolve(sha1 + ".partial"));
            Path index = cache.resolve("index");
            Files.deleteIfExists(index);
            Files.deleteIfExists(cache.resolve("index.lock"));
            git.run(
                    Map.of("GIT_INDEX_FILE", index.toString()),
                    "--git-dir",
                    objects(),
                    "--work-tree",
                    partial.toString(),
                    "-c",
                    "core.autocrlf=false",
                    "read-tree",
                    "--reset",
                    "-u",
                    sha1);
            Files.move(partial, directory);
        }
        return directory;
    }

    private String inCache(String... arguments) throws InterruptedException {
        return git.run(Stream.concat(Stream.of("--git-dir", objects()), Stream.of(arguments))
                .toArray(String[]::new));
    }

    private String objects() {
        return cache.resolve("objects.git").toString();
    }
}
