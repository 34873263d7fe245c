package io.loligo.provisioner.system;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;

/** Files that only their owner may read, from the moment that they exist. */
public final class PrivateFiles {
    private PrivateFiles() {}

    /** Missing parents are private too, since one of them may be Loligo's home. */
    public static Path directory(Path directory) throws IOException {
        if (Files.isDirectory(directory)) {
            return directory;
        }

        return Files.createDirectories(
                directory, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** Makes an empty file, unless there is one. */
    public static void create(Path file) throws IOException {
        try {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        } catch (FileAlreadyExistsException e) {
            // The file keeps the mode that its owner gave it.
        }
    }

    /** A reader sees the old content or the new, never a part. */
    public static void write(Path file, String content) throws IOException {
        Path partial = Files.createTempFile(
                directory(requireNonNull(file.toAbsolutePath().getParent())), ".partial", "");
        Files.writeString(partial, content);
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** As {@link #write}, but of several processes that write at once, the first wins. */
    public static void writeOnce(Path file, String content) throws IOException {
        Path own = Path.of(file + "." + newSecret());
        write(own, content);
        try {
            Files.createLink(file, own);
        } catch (FileAlreadyExistsException e) {
            // Another process was first.
        } catch (FileSystemException e) {
            // This file system has no hard links.
            Files.move(own, file);
        } finally {
            Files.deleteIfExists(own);
        }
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
