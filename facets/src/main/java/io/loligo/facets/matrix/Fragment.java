package io.loligo.facets.matrix;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * A YAML file at one path in a suite. A file that is reached by two links counts as two fragments.
 *
 * @param rank the fragment's position in the suite's merge order
 * @param path starts with the suite's path as the user gave it, and has links unresolved
 * @param identity equal for all links to one file
 */
public record Fragment(int rank, String path, Path file, Object identity) {
    /** Returns the part of the path after {@code suites/}, or the whole path if it has no such directory. */
    public String shortPath() {
        int suites = ("/" + path).indexOf("/suites/");
        return suites < 0 ? path : path.substring(suites + "suites/".length());
    }

    public Mapping read(Consumer<String> warnings) {
        return YamlReader.readMapping(TextFile.read(file, path), path, warnings);
    }
}
