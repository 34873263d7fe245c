package io.loligo.facets.matrix;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.CodePointOrder;
import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A file or directory of a suite on disk, with links followed and hidden entries left out.
 *
 * @param identity equal for all links to one file
 * @param children in name order; empty for a file
 */
public record SuiteEntry(String name, String path, Path file, Object identity, Kind kind, List<SuiteEntry> children) {
    public enum Kind {
        FRAGMENT,
        /** A file that is not a fragment, or a directory that is disabled or completely empty. */
        IGNORED,
        DIRECTORY
    }

    public static SuiteEntry read(Path root, String shownAs) {
        Path name = root.getFileName();
        return new Reader().entry(root, name == null ? "" : name.toString(), shownAs);
    }

    /** Returns the children. Unlike {@code children()}, this also lists a disabled directory. */
    public List<SuiteEntry> contents() {
        return kind == Kind.IGNORED && Files.isDirectory(file) ? new Reader().entry(file, "", path).children : children;
    }

    /**
     * Whether this directory holds the suite's own tasks or workunits, not fragments. Teuthology treats such a
     * directory as an error.
     */
    public boolean holdsPrograms() {
        return kind == Kind.DIRECTORY
                && (name.equals("tasks") || name.equals("workunits"))
                && below().noneMatch(entry -> entry.kind == Kind.FRAGMENT)
                && below().anyMatch(entry -> Files.isRegularFile(entry.file) && !entry.name.matches("[%+$]|README.*"));
    }

    private Stream<SuiteEntry> below() {
        return children.stream().flatMap(child -> Stream.concat(Stream.of(child), child.below()));
    }

    Optional<SuiteEntry> child(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).findFirst();
    }

    private static final class Reader {
        private final Set<Object> above = new HashSet<>();
        private int entries;

        SuiteEntry entry(Path file, String name, String path) {
            if (++entries > Limits.SUITE_ENTRIES) {
                throw new InputException(path + ": the suite has more than " + Limits.SUITE_ENTRIES
                        + " entries. Check that this is a suite, and look for links that multiply it.");
            }
            try {
                BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
                Object identity = requireNonNullElse(attributes.fileKey(), file);
                if (!attributes.isDirectory() || name.endsWith(".disable")) {
                    boolean fragment = attributes.isRegularFile() && name.endsWith(".yaml");
                    return new SuiteEntry(
                            name, path, file, identity, fragment ? Kind.FRAGMENT : Kind.IGNORED, List.of());
                }
                return directory(file, name, path, identity);
            } catch (IOException e) {
                String problem = Files.isSymbolicLink(file) && !Files.exists(file)
                        ? "this link leads nowhere. Fix or remove it."
                        : "cannot be read: " + Words.cause(e) + ".";
                throw new InputException(path + ": " + problem, e);
            }
        }

        private SuiteEntry directory(Path file, String name, String path, Object identity) throws IOException {
            if (!above.add(identity)) {
                throw new InputException(path
                        + ": this link leads back to a directory above it. Remove it, or start its name with a dot.");
            }
            if (above.size() > Limits.NESTING) {
                throw new InputException(
                        path + ": directories nest more than " + Limits.NESTING + " deep. Flatten them.");
            }
            SortedMap<String, Path> listed = new TreeMap<>(CodePointOrder::compare);
            try (DirectoryStream<Path> listing = Files.newDirectoryStream(file)) {
                listing.forEach(child -> listed.put(String.valueOf(child.getFileName()), child));
            }
            List<SuiteEntry> children = new ArrayList<>();
            listed.forEach((childName, child) -> {
                if (!childName.startsWith(".")) {
                    children.add(entry(child, childName, path + "/" + childName));
                }
            });
            above.remove(identity);
            return new SuiteEntry(
                    name, path, file, identity, listed.isEmpty() ? Kind.IGNORED : Kind.DIRECTORY, children);
        }
    }
}
