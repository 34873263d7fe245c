package io.loligo.facets;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Suites and configs for tests. */
public final class Trees {
    private Trees() {}

    public static Mapping yaml(String text) {
        return YamlReader.parse(text, "test.yaml").asMapping("the test's YAML");
    }

    /** Each entry is a path, or {@code path=content}. */
    public static Path write(Path root, String... entries) {
        try {
            for (String entry : entries) {
                String[] parts = entry.split("=", 2);
                Path file = root.resolve(parts[0]);
                Files.createDirectories(file.getParent());
                Files.writeString(file, parts.length > 1 ? parts[1] : "");
            }
            return root;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
