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

/** Creates files that only their owner can read, with those permissions from the start. */
public final class PrivateFiles {
    private PrivateFiles() {}

    /**
     * Creates a private directory if it is missing. Missing parents are made private too, since one may be Loligo's
     * home.
     */
    public static Path directory(Path directory) throws IOException {
        if (Files.isDirectory(directory)) {
            return directory;
        }

        return Files.createDirectories(
                directory, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** Creates an empty file, unless the file exists. */
    public static void create(Path file) throws IOException {
        try {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        } catch (FileAlreadyExistsException e) {
            // The file keeps the mode that its owner gave it.
        }
    }

    /** Writes the file atomically, so that a reader sees either the old content or the new. */
    public static void write(Path file, String content) throws IOException {
        Path partial = Files.createTempFile(
                directory(requireNonNull(file.toAbsolutePath().getParent())), ".partial", "");
        Files.writeString(partial, content);
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Like {@link #write}, but keeps an existing file. If several processes write at once, the first wins. */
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

    /** Returns a new random secret that is safe to use in a URL. */
    public static String newSecret() {
        byte[] secret = new byte[20];
        Entropy.SOURCE.nextBytes(secret);
        return HexFormat.of().formatHex(secret);
    }

    private static final class Entropy {
        static final SecureRandom SOURCE = new SecureRandom();
    }
}
