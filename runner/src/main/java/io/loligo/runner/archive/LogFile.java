package io.loligo.runner.archive;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.IOUtils;

/** A file of text, gzipped or not, that can be read from any offset of its text. */
public record LogFile(Path file) {
    /** Finds the file, or else its {@code .gz} form. */
    public static Optional<LogFile> find(Path file) {
        return Stream.of(file, Path.of(file + ".gz"))
                .filter(Files::isRegularFile)
                .findFirst()
                .map(LogFile::new);
    }

    public long size() throws IOException {
        if (!isCompressed()) {
            return Files.size(file);
        }
        long last = Gzip.startFor(Long.MAX_VALUE, file).plain();
        try (InputStream in = open(last)) {
            return last + in.transferTo(OutputStream.nullOutputStream());
        }
    }

    public InputStream open(long offset) throws IOException {
        if (!isCompressed()) {
            return Channels.newInputStream(FileChannel.open(file).position(Math.min(offset, Files.size(file))));
        }
        Gzip.Start start = Gzip.startFor(offset, file);
        InputStream packed = Channels.newInputStream(FileChannel.open(file).position(start.compressed()));
        try {
            InputStream in = new TruncationTolerantStream(new GZIPInputStream(packed, 1 << 16));
            IOUtils.skip(in, offset - start.plain());
            return in;
        } catch (IOException e) {
            packed.close();
            throw e;
        }
    }

    private boolean isCompressed() {
        return file.toString().endsWith(".gz");
    }

    /** Treats a truncated gzip stream as ended. A crashed machine leaves such a log, and that log matters most. */
    private static final class TruncationTolerantStream extends FilterInputStream {
        TruncationTolerantStream(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            try {
                return in.read(bytes, offset, length);
            } catch (EOFException e) {
                return -1;
            }
        }
    }
}
