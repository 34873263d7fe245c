package io.loligo.runner.archive;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * Replaces large files by {@code <name>.gz}. Such a file is a series of gzip members whose headers give their lengths,
 * so any gunzip reads it, and Loligo can jump to its end.
 */
public final class Gzip {
    private static final int PIECE = 4 << 20;
    private static final int TRAILER = 8;

    /** Deflate, with an extra field "Lo" of eight bytes. */
    private static final byte[] HEADER = HexFormat.of().parseHex("1f8b08040000000000ff0c004c6f0800");

    /** A place at which decompression can start. */
    record Start(long compressed, long plain) {}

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

    public static void compress(Path file) throws IOException {
        Path partial = file.resolveSibling("." + file.getFileName() + ".gz");
        try (InputStream in = Files.newInputStream(file);
                OutputStream out = Files.newOutputStream(partial)) {
            byte[] piece;
            do {
                piece = in.readNBytes(PIECE);
                out.write(member(piece));
            } while (piece.length == PIECE);
        }
        Files.setLastModifiedTime(partial, Files.getLastModifiedTime(file));
        Files.move(partial, Path.of(file + ".gz"), StandardCopyOption.REPLACE_EXISTING);
        Files.delete(file);
    }

    /** At the fastest level, since the job's machines may be waiting. */
    private static byte[] member(byte[] piece) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
        try (OutputStream out = new DeflaterOutputStream(packed, deflater, 1 << 16)) {
            out.write(piece);
        } finally {
            deflater.end();
        }
        CRC32 sum = new CRC32();
        sum.update(piece);
        int length = HEADER.length + 2 * Integer.BYTES + packed.size() + TRAILER;
        return ByteBuffer.allocate(length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(HEADER)
                .putInt(length)
                .putInt(piece.length)
                .put(packed.toByteArray())
                .putInt((int) sum.getValue())
                .putInt(piece.length)
                .array();
    }

    /** The last that is not after the offset. For a file that Loligo did not write, that is its beginning. */
    static Start startFor(long offset, Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            Start start = new Start(0, 0);
            while (true) {
                ByteBuffer header =
                        ByteBuffer.allocate(HEADER.length + 2 * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
                channel.read(header, start.compressed);
                Start next = new Start(
                        start.compressed + header.getInt(HEADER.length),
                        start.plain + header.getInt(HEADER.length + Integer.BYTES));
                if (!Arrays.equals(header.array(), 0, HEADER.length, HEADER, 0, HEADER.length)
                        || next.compressed <= start.compressed
                        || next.compressed >= channel.size()
                        || next.plain > offset) {
                    return start;
                }
                start = next;
            }
        }
    }
}
