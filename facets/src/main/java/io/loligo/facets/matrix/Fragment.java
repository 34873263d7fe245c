package io.loligo.facets.matrix;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * A YAML file as a suite reaches it. A file that is reached by two links is two fragments.
 *
 * @param rank its place in the suite's merge order
 * @param path from where the suite was named, with links unresolved
 * @param identity equal for all links to one file
 */
public record Fragment(int rank, String path, Path file, Object identity) {
    /** The path below {@code suites/}. */
    public String shortPath() {
        int suites = ("/" + path).indexOf("/suites/");
        return suites < 0 ? path : path.substring(suites + "suites/".length());
    }

    public Mapping read(Consumer<String> warnings) {
        return YamlReader.readMapping(TextFile.read(file, path), path, warnings);
    }
}
