package io.loligo.facets.suite;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A suite's name and location.
 *
 * @param name such as {@code rados:basic}
 * @param path the root as the user named it, from which fragment paths start
 */
public record Suite(String name, Path root, String path, boolean bundled) {
    public static final List<String> BUNDLED = List.of("dummy", "smoke");

    /** Finds a suite: under {@code suiteDir} if that is given, then as a path, and then among the bundled suites. */
    public static Suite find(String wanted, Optional<Path> suiteDir, String relpath) {
        List<Path> candidates = new ArrayList<>(suiteDir.map(directory -> candidates(directory, wanted, relpath))
                .orElse(List.of()));
        candidates.addAll(List.of(Path.of(wanted), Path.of(wanted.replace(':', '/'))));
        if (suiteDir.isPresent() && !Files.isDirectory(suiteDir.get())) {
            throw new InputException("The suite directory " + suiteDir.get() + " does not exist. Check --suite-dir.");
        }
        Optional<Path> found = wanted.isEmpty()
                ? Optional.empty()
                : candidates.stream().filter(Files::exists).findFirst();
        if (found.isPresent()) {
            return at(found.get());
        }
        if (BUNDLED.contains(wanted)) {
            return new Suite(wanted, bundledRoot(wanted), "bundled/suites/" + wanted, true);
        }
        throw notFound(wanted, candidates);
    }

    /** Finds a suite only in the checkout, so that a run never records a commit that its suite did not come from. */
    public static Suite within(Path checkout, String wanted, String relpath) {
        List<Path> candidates = candidates(checkout, wanted, relpath);
        Suite suite = at(
                candidates.stream().filter(Files::exists).findFirst().orElseThrow(() -> notFound(wanted, candidates)));
        return suite.root.normalize().equals(checkout) ? new Suite("suite", suite.root, suite.path, false) : suite;
    }

    /**
     * Lists the paths to try. Those under {@code suites} come first, because Ceph keeps shared fragments next to that
     * directory, in directories named like suites.
     */
    private static List<Path> candidates(Path directory, String wanted, String relpath) {
        return Stream.of(wanted, wanted.replace(':', '/'))
                .flatMap(spelling -> Stream.of(
                                Path.of(relpath, "suites"), Path.of("suites"), Path.of(""), Path.of(relpath))
                        .map(under -> directory.resolve(under).resolve(spelling)))
                .toList();
    }

    /** Returns this suite with only the last part of its name, as {@code describe} shows it. */
    public Suite byLastName() {
        return new Suite(name.substring(name.lastIndexOf(':') + 1), root, path, bundled);
    }

    public static Suite at(Path root) {
        Path named = root.normalize();
        if (named.toString().isEmpty() || named.endsWith("..")) {
            named = root.toAbsolutePath().normalize();
        }
        String path = "/" + named;
        int suites = path.lastIndexOf("/suites/");
        String name = path.substring(suites < 0 ? path.lastIndexOf('/') + 1 : suites + "/suites/".length());
        return new Suite(name.replace('/', ':'), root, root.toString(), false);
    }

    private static Path bundledRoot(String name) {
        try {
            URI uri = requireNonNull(Suite.class.getResource("bundled/" + name)).toURI();
            if (uri.getScheme().equals("jar")) {
                openJar(uri);
            }
            return Path.of(uri);
        } catch (URISyntaxException | IOException e) {
            throw new IllegalStateException("The bundled suite " + name + " cannot be opened", e);
        }
    }

    /** Opens the jar as a file system, which stays open for the life of the process. */
    private static void openJar(URI uri) throws IOException {
        try {
            FileSystems.newFileSystem(uri, Map.of());
        } catch (FileSystemAlreadyExistsException e) {
            // An earlier lookup has already opened the jar.
        }
    }

    private static InputException notFound(String wanted, List<Path> candidates) {
        Set<String> neighbours = new TreeSet<>(BUNDLED);
        for (Path candidate : candidates) {
            String[] names =
                    candidate.toAbsolutePath().resolveSibling("").toFile().list();
            neighbours.addAll(names == null ? List.of() : List.of(names));
        }
        String next = Words.nearMiss(wanted.replaceAll(".*[/:]", ""), neighbours)
                .map(name -> "Did you mean '" + name + "'?")
                .orElse("Give its path or --suite-dir, or try a bundled suite: " + String.join(", ", BUNDLED) + ".");
        String looked = candidates.stream().map(Path::toString).distinct().collect(Collectors.joining(", "));
        return new InputException("There is no suite '" + wanted + "' (looked for " + looked + "). " + next);
    }
}
