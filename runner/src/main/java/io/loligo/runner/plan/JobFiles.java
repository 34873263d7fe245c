package io.loligo.runner.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.Home;
import io.loligo.runner.plan.git.Repository;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A job that is given as files rather than taken from a suite. */
public final class JobFiles {
    private JobFiles() {}

    /** Merges the files as {@link #merge} does. Throws if the result is empty, since an empty job would pass. */
    public static Mapping job(List<String> names, Consumer<String> warnings) {
        return notEmpty(merge(names, warnings), String.join(", ", names));
    }

    /** Parses a job that is given as text. */
    public static Mapping pasted(String text, Consumer<String> warnings) {
        String name = "the pasted job";
        try {
            return notEmpty(
                    YamlReader.readMapping(
                            TextFile.read(new ByteArrayInputStream(text.getBytes(UTF_8)), name), name, warnings),
                    name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Mapping notEmpty(Mapping job, String source) {
        if (job.keys().isEmpty()) {
            throw new InputException("There is no job in " + source + ". Give it 'roles' and 'tasks'.");
        }
        return job;
    }

    /** Merges the files from left to right. The name {@code -} means standard input. */
    public static Mapping merge(List<String> names, Consumer<String> warnings) {
        Set<String> problems = new LinkedHashSet<>();
        Mapping merged = Mapping.EMPTY;
        for (String name : names) {
            try {
                merged = merged.merge(
                        name.equals("-")
                                ? YamlReader.readMapping(
                                        TextFile.read(System.in, "standard input"), "standard input", warnings)
                                : YamlReader.readMapping(Path.of(name), warnings));
            } catch (InputException e) {
                problems.addAll(
                        Files.isDirectory(Path.of(name))
                                ? List.of(
                                        name
                                                + " is a directory, not a job's file. For a suite, use 'loligo openstack --suite'.")
                                : e.problems());
            } catch (IOException e) {
                problems.add("Cannot read standard input: " + Words.cause(e) + ".");
            }
        }
        InputException.throwIfAny(problems);
        return merged;
    }

    /** Whether an argument names a host rather than a file: there is no such file, and it does not look like one. */
    public static boolean isHost(String argument) {
        return !argument.matches("-|.*/.*|.*\\.(ya?ml|json)") && !Files.exists(Path.of(argument));
    }

    /**
     * Returns the job with these hosts as its targets, if there are any. A job with no roles gets node.0, node.1 and so
     * on.
     */
    public static Mapping onHosts(Mapping job, List<String> hosts) {
        if (hosts.isEmpty()) {
            return job;
        }
        Mapping placed =
                job.without("targets").merge(Mapping.of(Map.of("targets", hosts), new Origin("the arguments", 0)));
        return job.list("roles").isEmpty()
                ? placed.with(
                        "roles",
                        IntStream.range(0, hosts.size())
                                .mapToObj(node -> List.of("node." + node))
                                .toList())
                : placed;
    }

    /**
     * Finds the job's suite path. In order, it is {@code asked}, the job's own, a checkout of its suite's repository,
     * or the directory of its last file that has tasks or workunits beside it.
     */
    public static Optional<Path> suitePath(Optional<Path> asked, Mapping job, List<String> names, Home home)
            throws InterruptedException {
        if (asked.filter(path -> !Files.isDirectory(path)).isPresent()) {
            throw new InputException("--suite-path " + asked.get() + " is not a directory.");
        }
        Optional<Path> named =
                asked.or(() -> job.text(SuitePath.KEY).map(Path::of).filter(Files::isDirectory));
        if (named.isEmpty()
                && job.text("suite_repo").isPresent()
                && job.text("suite_sha1").isPresent()) {
            return Optional.of(new Repository(job.text("suite_repo").get(), home.repositories())
                    .checkOut(job.text("suite_sha1").get(), job.text("suite_branch"))
                    .directory());
        }
        return named.or(() -> names.stream()
                        .map(name -> Path.of(name).toAbsolutePath().resolveSibling(""))
                        .filter(directory -> Stream.of("tasks", "workunits", "qa/workunits")
                                .anyMatch(programs -> Files.isDirectory(directory.resolve(programs))))
                        .reduce((earlier, later) -> later))
                .map(path -> path.toAbsolutePath().normalize());
    }

    /**
     * Updates the suite path of a job that was planned elsewhere or long ago, and fetches the suite again if it is no
     * longer there.
     */
    public static Mapping withSuite(Mapping job, Home home) throws InterruptedException {
        return suitePath(Optional.empty(), job, List.of(), home)
                .map(path -> job.with(SuitePath.KEY, path))
                .orElse(job);
    }
}
