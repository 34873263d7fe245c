package io.loligo.runner.store;

import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Points SQLite's driver at the native library that the build has unpacked beside the driver's jar. Without that copy,
 * the driver unpacks its own into the temporary directory, which takes a tenth of a second at each start.
 */
final class SqliteLibrary {
    private static final String DIRECTORY_PROPERTY = "org.sqlite.lib.path";

    private SqliteLibrary() {}

    static void preferUnpackedCopy() {
        CodeSource jar = LibraryLoaderUtil.class.getProtectionDomain().getCodeSource();
        if (jar == null || System.getProperty(DIRECTORY_PROPERTY) != null) {
            return;
        }
        try {
            Path directory = Path.of(jar.getLocation().toURI())
                    .resolveSibling("." + LibraryLoaderUtil.getNativeLibResourcePath());
            if (Files.isDirectory(directory)) {
                System.setProperty(DIRECTORY_PROPERTY, directory.toString());
            }
        } catch (URISyntaxException e) {
            // The driver unpacks its own copy.
        }
    }
}
