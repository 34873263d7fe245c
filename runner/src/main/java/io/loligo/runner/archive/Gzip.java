package io.loligo.runner.archive;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;

/** Replaces large files by {@code <name>.gz}. */
public final class Gzip {
    private Gzip() {}

    public static void filesOfAtLeast(long bytes, Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return;
        }
        try (Stream<Path> large = Files.find(
                directory,
                Integer.MAX_VALUE,
                (file, attributes) -> attributes.isRegularFile() && attributes.size() >= bytes)) {
            for (Path file : large.toList()) {
                if (!file.toString().matches("(?s).*\\.(t?gz|xz|zst|bz2)") && !Files.exists(Path.of(file + ".gz"))) {
                    compress(file);
                }
            }
        }
    }

    /** At the fastest level, since the job's machines may be waiting. */
    public static void compress(Path file) throws IOException {
        GzipParameters fast = new GzipParameters();
        fast.setCompressionLevel(Deflater.BEST_SPEED);
        fast.setBufferSize(1 << 16);
        Path partial = file.resolveSibling("." + file.getFileName() + ".gz");
        try (OutputStream out = new GzipCompressorOutputStream(Files.newOutputStream(partial), fast)) {
            Files.copy(file, out);
        }
        Files.move(partial, Path.of(file + ".gz"), StandardCopyOption.REPLACE_EXISTING);
        Files.delete(file);
    }
}
