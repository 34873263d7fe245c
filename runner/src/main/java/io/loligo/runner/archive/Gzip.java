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
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * Replaces large files by {@code <name>.gz}, in a form that any gunzip can read and Loligo can seek in.
 *
 * <p>The file is a series of gzip members, the last one empty. Each member's header holds the member's offset, the
 * offset of its uncompressed text, and the previous member's offset, so Loligo can walk back from the end.
 */
public final class Gzip {
    private static final int PIECE = 256 << 10;

    /** Deflate is slowest on data that does not shrink. After such a piece, this many are stored uncompressed. */
    private static final int STORED_IN_A_ROW = 31;

    /** The start of each member's gzip header: method deflate, and an extra field "Lo" that holds three longs. */
    private static final byte[] MARK = HexFormat.of().parseHex("1f8b08040000000000ff1c004c6f1800");

    private static final int HEADER = MARK.length + 3 * Long.BYTES;
    private static final int TRAILER = 2 * Integer.BYTES;

    /** The size of the last member. Deflate encodes empty input in two bytes. */
    private static final int EMPTY_MEMBER = HEADER + 2 + TRAILER;

    /** A point at which decompression can start, as offsets in the compressed file and in the text. */
    record Start(long compressed, long plain) {}

    private record Header(Start start, long previous) {}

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
        try {
            try (InputStream in = Files.newInputStream(file);
                    OutputStream out = Files.newOutputStream(partial)) {
                compress(in, out);
            }
            Files.setLastModifiedTime(partial, Files.getLastModifiedTime(file));
            Files.move(partial, Path.of(file + ".gz"), StandardCopyOption.REPLACE_EXISTING);
        } finally {
            Files.deleteIfExists(partial);
        }
        Files.delete(file);
    }

    private static void compress(InputStream in, OutputStream out) throws IOException {
        Start next = new Start(0, 0);
        long previous = 0;
        int toStore = 0;
        byte[] piece;
        do {
            piece = in.readNBytes(PIECE);
            // The fastest level is used, since the job's machines may be waiting.
            boolean stores = toStore > 0 && piece.length > 0;
            byte[] member = member(piece, stores ? Deflater.NO_COMPRESSION : Deflater.BEST_SPEED, next, previous);
            toStore = stores ? toStore - 1 : member.length > piece.length ? STORED_IN_A_ROW : 0;
            out.write(member);
            previous = next.compressed;
            next = new Start(next.compressed + member.length, next.plain + piece.length);
        } while (piece.length > 0);
    }

    private static byte[] member(byte[] piece, int level, Start start, long previous) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(level, true);
        try (OutputStream out = new DeflaterOutputStream(packed, deflater, 1 << 16)) {
            out.write(piece);
        } finally {
            deflater.end();
        }
        CRC32 sum = new CRC32();
        sum.update(piece);
        return ByteBuffer.allocate(HEADER + packed.size() + TRAILER)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MARK)
                .putLong(start.compressed)
                .putLong(start.plain)
                .putLong(previous)
                .put(packed.toByteArray())
                .putInt((int) sum.getValue())
                .putInt(piece.length)
                .array();
    }

    /**
     * Returns the last starting point at or before {@code offset}. Falls back to the beginning if the file is truncated
     * or was not compressed by Loligo.
     */
    static Start startFor(long offset, Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {

            Optional<Header> header = headerAt(channel.size() - EMPTY_MEMBER, channel);
            while (header.isPresent() && header.get().start.plain > offset) {
                header = headerAt(header.get().previous, channel);
            }
            return header.map(Header::start).orElse(new Start(0, 0));
        }
    }

    /** Reads a member's header. The file may come from a node, so a header must point backwards to be accepted. */
    private static Optional<Header> headerAt(long position, FileChannel channel) throws IOException {
        if (position <= 0) {
            return Optional.empty();
        }
        ByteBuffer bytes = ByteBuffer.allocate(HEADER).order(ByteOrder.LITTLE_ENDIAN);
        channel.read(bytes, position);
        bytes.position(MARK.length);
        Header header = new Header(new Start(bytes.getLong(), bytes.getLong()), bytes.getLong());
        boolean sound = Arrays.equals(bytes.array(), 0, MARK.length, MARK, 0, MARK.length)
                && header.start.compressed == position
                && header.start.plain >= 0
                && header.previous < position;
        return sound ? Optional.of(header) : Optional.empty();
    }
}
