package io.loligo.runner.archive;

import static java.util.Objects.requireNonNull;

import io.loligo.runner.secrets.Redactor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.IOUtils;

/**
 * Masks secrets in the files of a job's directory that were not masked on the way in: files that local programs wrote,
 * and files that were compressed on a node.
 */
public final class ArchiveMasking {
    private ArchiveMasking() {}

    /** Rewrites only the files that contain a secret, and renames files whose names contain one. */
    public static void mask(Path directory, Redactor redactor, Predicate<Path> isMaskedAlready) throws IOException {
        for (Path name : RunArchive.files(directory)) {
            Path file = directory.resolve(name);
            boolean gzipped = name.toString().matches("(?s).*\\.t?gz");
            if (gzipped || !isMaskedAlready.test(name)) {
                maskFile(file, gzipped && isGzip(file), redactor);
            }
            if (redactor.findsAnyIn(name.toString())) {
                Path renamed = directory.resolve(redactor.text(name.toString()));
                Files.createDirectories(requireNonNull(renamed.getParent()));
                Files.move(file, renamed, StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }

    private static boolean isGzip(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.read() == 0x1f && in.read() == 0x8b;
        }
    }

    private static void maskFile(Path file, boolean gzipped, Redactor redactor) throws IOException {
        if (!holdsSecret(file, gzipped, redactor)) {
            return;
        }
        Path partial = file.resolveSibling("." + UUID.randomUUID());
        try {
            try (InputStream in = open(file, gzipped);
                    OutputStream plain = Files.newOutputStream(partial);
                    OutputStream out = redactor.file(gzipped ? new GZIPOutputStream(plain) : plain)) {
                copyWhatCanBeRead(in, out);
            }
            Files.move(partial, file, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static boolean holdsSecret(Path file, boolean gzipped, Redactor redactor) throws IOException {
        CRC32 before = new CRC32();
        CRC32 after = new CRC32();
        try (InputStream in = new CheckedInputStream(open(file, gzipped), before);
                OutputStream out = redactor.file(new CheckedOutputStream(OutputStream.nullOutputStream(), after))) {
            copyWhatCanBeRead(in, out);
        } catch (EOFException | ZipException e) {
            // The header is damaged, so nothing can be read from the file.
            return false;
        }
        return before.getValue() != after.getValue();
    }

    private static InputStream open(Path file, boolean gzipped) throws IOException {
        InputStream in = Files.newInputStream(file);
        try {
            return gzipped ? new GZIPInputStream(in, 1 << 16) : in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    private static void copyWhatCanBeRead(InputStream in, OutputStream out) throws IOException {
        try {
            IOUtils.copyLarge(in, out, new byte[1 << 16]);
        } catch (EOFException | ZipException e) {
            // The file of a node that crashed may be cut short.
        }
    }
}
