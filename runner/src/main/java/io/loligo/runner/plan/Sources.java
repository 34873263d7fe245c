package io.loligo.runner.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.Home;
import io.loligo.runner.plan.git.Repository;
import io.loligo.runner.secrets.Secrets;
import io.loligo.runner.task.Plan;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files and repositories that jobs name. Each is fetched once for a run, so that all of its jobs see the same
 * version.
 */
final class Sources {

    private static final Pattern REFERENCE = Pattern.compile("\\$\\{(\\w+)}");

    private final Home home;
    private final Secrets secrets;
    private final Planner.Mode mode;
    private final Map<List<String>, Object> fetched = new HashMap<>();

    /**
     * Ends the planning of a task that needs a fetch which cannot be made here. It does not count as a problem of the
     * job.
     */
    static final class NotFetched extends RuntimeException {}

    /** Creates the sources. In check-only mode, asking for anything but a local file throws {@link NotFetched}. */
    Sources(Home home, Secrets secrets, Planner.Mode mode) {
        this.home = home;
        this.secrets = secrets;
        this.mode = mode;
    }

    Path file(Value name, Mapping job) throws InterruptedException {
        String text = name.asText("a file");
        if (!Download.isUrl(text)) {
            return local(name, job)
                    .orElseThrow(() -> name.origin()
                            .problem("there is no " + text
                                    + " beside this file, in the suite or in the working directory."));
        }
        return once(name, List.of("file", text), Path.class, () -> {
            String last = text.replaceAll("[?#].*", "").replaceAll(".*/", "").replaceAll("[^\\w.+~-]|^\\.|^$", "_");
            Path file = home.downloads()
                    .resolve(UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString())
                    .resolve(last);
            Download.save(withSecrets(name, job), file);
            return file;
        });
    }

    Path checkout(Value repository, String revision, Mapping job) throws InterruptedException {
        String url = url(repository, job);
        return once(repository, List.of("checkout", url, revision), Path.class, () -> {
            Repository git = new Repository(url, home.repositories());
            if (revision.matches("[0-9a-f]{40}")) {
                return git.checkOut(revision, Optional.empty()).directory();
            }
            try {
                return git.checkOut(git.tip(revision).sha1(), Optional.of(revision))
                        .directory();
            } catch (InputException e) {
                if (!revision.matches("[0-9a-fA-F]{4,64}")) {
                    throw e;
                }
                return git.checkOut(revision, Optional.empty()).directory();
            }
        });
    }

    String commit(Value repository, String revision, Mapping job) throws InterruptedException {
        String url = url(repository, job);
        return once(
                repository,
                List.of("commit", url, revision),
                String.class,
                () -> new Repository(url, home.repositories()).tip(revision).sha1());
    }

    private String url(Value repository, Mapping job) {
        return local(repository, job).map(Path::toString).orElseGet(() -> withSecrets(repository, job));
    }

    /** Replaces each {@code ${NAME}} in a URL with the job's secret of that name. */
    private String withSecrets(Value url, Mapping job) {
        return REFERENCE.matcher(url.asText("a URL")).replaceAll(reference -> {
            Value name = JobEnvironment.names(job).stream()
                    .filter(declared -> declared.asText("a secret's name").equals(reference.group(1)))
                    .findFirst()
                    .orElseThrow(() -> url.origin()
                            .problem(reference.group()
                                    + " in a URL stands for a secret. List it in the job's 'secrets'."));
            Secrets.checkName(name);
            if (mode == Planner.Mode.CHECK_ONLY
                    || (mode == Planner.Mode.QUEUE
                            && secrets.find(reference.group(1)).isEmpty())) {
                throw new NotFetched();
            }
            return URLEncoder.encode(secrets.require(name), UTF_8).replace("+", "%20");
        });
    }

    /**
     * Fetches something once, and caches the result. A failure is cached too, or a thousand jobs would each wait for
     * it.
     */
    private synchronized <T> T once(Value name, List<String> key, Class<T> type, Plan.Check<T> fetch)
            throws InterruptedException {
        if (mode == Planner.Mode.CHECK_ONLY) {
            throw new NotFetched();
        }
        if (!fetched.containsKey(key)) {
            try {
                fetched.put(key, fetch.get());
            } catch (InputException | UnavailableException e) {
                fetched.put(key, e);
            }
        }
        if (fetched.get(key) instanceof RuntimeException failure) {
            throw name.origin().problem(Words.cause(failure));
        }
        return type.cast(requireNonNull(fetched.get(key)));
    }

    static Optional<Path> local(Value name, Mapping job) {
        try {
            Path path = Environment.ofProcess()
                    .path(job.mapping(PlannedJob.FOUND_FILES)
                            .text(name.asText("a file"))
                            .filter(found -> Files.exists(Path.of(found)))
                            .orElse(name.asText("a file")));
            return Stream.of(
                            Stream.of(Path.of(name.origin().source())
                                    .toAbsolutePath()
                                    .resolveSibling("")),
                            SuitePath.roots(job).stream(),
                            Stream.of(Path.of("").toAbsolutePath()))
                    .flatMap(roots -> roots)
                    .map(root -> root.resolve(path).normalize())
                    .filter(Files::exists)
                    .findFirst();
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }
}
