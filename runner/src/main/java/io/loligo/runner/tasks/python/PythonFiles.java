package io.loligo.runner.tasks.python;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Loligo's Python source, which ships in the jar. */
final class PythonFiles {
    private static final String ROOT = "source";
    /** The text of each file, by path. They are read once, since a rebuild may replace the jar while Loligo runs. */
    private static final Map<String, String> TEXTS = read();

    private PythonFiles() {}

    static String text(String path) {
        return requireNonNull(TEXTS.get(path));
    }

    /** Writes the files to a directory, which Python can then run through its {@code __main__.py}. */
    static void unpack(Path directory) throws IOException {
        for (Map.Entry<String, String> file : TEXTS.entrySet()) {
            Path path = directory.resolve(file.getKey());
            Files.createDirectories(requireNonNull(path.getParent()));
            Files.writeString(path, file.getValue());
        }
    }

    private static Map<String, String> read() {
        try {
            URI main = requireNonNull(PythonFiles.class.getResource(ROOT + "/__main__.py"))
                    .toURI();
            if (!main.getScheme().equals("jar")) {
                return read(Path.of(main));
            }
            try (FileSystem jar = FileSystems.newFileSystem(main, Map.of())) {
                return read(jar.provider().getPath(main));
            }
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("Cannot read Loligo's own Python files", e);
        }
    }

    private static Map<String, String> read(Path main) throws IOException {
        Path root = requireNonNull(main.getParent());
        Map<String, String> texts = new HashMap<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                texts.put(root.relativize(file).toString(), Files.readString(file));
            }
        }
        return texts;
    }
}
