package io.loligo.provisioner.system;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;

/** Files that only their owner may read, from the moment that they exist. */
public final class PrivateFiles {
    private PrivateFiles() {}

    public static Path directory(Path directory) throws IOException {
        if (Files.isDirectory(directory)) {
            return directory;
        }
        Files.createDirectories(requireNonNull(directory.toAbsolutePath().getParent()));
        return Files.createDirectories(
                directory, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** A reader sees the old content or the new, never a part. */
    public static void write(Path file, String content) throws IOException {
        Path partial = Files.createTempFile(
                directory(requireNonNull(file.toAbsolutePath().getParent())), ".partial", "");
        Files.writeString(partial, content);
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** A secret that is safe in a URL. */
    public static String newSecret() {
        byte[] secret = new byte[20];
        Entropy.SOURCE.nextBytes(secret);
        return HexFormat.of().formatHex(secret);
    }

    private static final class Entropy {
        static final SecureRandom SOURCE = new SecureRandom();
    }
}
