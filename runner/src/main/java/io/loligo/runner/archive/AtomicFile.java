package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes a text file atomically, by a rename, so that a reader never sees a partial file. Creates its directories. */
public final class AtomicFile {
    private AtomicFile() {}

    @CanIgnoreReturnValue
    public static Path write(Path file, String text) {
        try {
            Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
            Path partial = Files.write(file.resolveSibling("." + file.getFileName()), text.getBytes(UTF_8));
            return Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(e) + ".", e);
        }
    }
}
