package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import io.loligo.provisioner.waiting.Pipeline;
import io.loligo.runner.secrets.Redactor;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.Uncheck;

/** Unpacks a tar stream from a node. The node is not trusted, so only regular files below the target are written. */
public final class Unpacker {
    /** Creating a small file takes longer than receiving it, so another thread creates it while the stream is read on. */
    private static final int SMALL_FILE = 16 * 1024;

    private final Path root;
    private final Consumer<String> skipped;
    private final Optional<Redactor> redactor;
    private final Set<Path> directories = new HashSet<>();
    private final Set<String> escapedNames = new HashSet<>();
    private final byte[] buffer = new byte[1 << 16];

    private Unpacker(Path target, Consumer<String> skipped, Optional<Redactor> redactor) {
        this.root = target.toAbsolutePath().normalize();
        this.skipped = skipped;
        this.redactor = redactor;
    }

    /** Unpacks the stream, and passes to {@code skipped} the name of each entry that points outside the target. */
    public static void unpack(InputStream stream, Path target, Consumer<String> skipped)
            throws IOException, InterruptedException {
        unpack(stream, target, skipped, Optional.empty());
    }

    /** With a redactor, the secrets in the files and in their names are masked before they reach the disk. */
    public static void unpack(InputStream stream, Path target, Consumer<String> skipped, Optional<Redactor> redactor)
            throws IOException, InterruptedException {
        Unpacker unpacker = new Unpacker(target, skipped, redactor);
        try {
            Pipeline.<IORunnable>run(writes -> Uncheck.run(() -> unpacker.read(stream, writes)), Uncheck::run);
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    private void read(InputStream stream, Consumer<IORunnable> writes) throws IOException {
        TarArchiveInputStream tar = new TarArchiveInputStream(stream, ISO_8859_1.name());
        for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
            if (isRegular(entry)) {
                readEntry(entry, tar, writes);
            }
        }
    }

    private void readEntry(TarArchiveEntry entry, InputStream content, Consumer<IORunnable> writes) throws IOException {
        Optional<Path> file = below(root, unique(maskedName(entry.getName()), escapedNames));
        if (file.isEmpty()) {
            writes.accept(() -> skipped.accept(fileName(entry.getName())));
        } else if (entry.isLink()) {
            // A hard link waits its turn, since the file that it names may not have been written yet.
            writes.accept(() -> copyLinked(entry, file.get()));
        } else if (entry.getRealSize() <= SMALL_FILE) {
            ByteArrayOutputStream received = new ByteArrayOutputStream((int) entry.getRealSize());
            try {
                IOUtils.copyLarge(content, received, buffer);
            } finally {
                writes.accept(() -> write(file.get(), received::writeTo));
            }
        } else {
            write(file.get(), out -> IOUtils.copyLarge(content, out, buffer));
        }
    }

    private void copyLinked(TarArchiveEntry link, Path file) throws IOException {
        Optional<Path> original = below(root, maskedName(link.getLinkName())).filter(Files::isRegularFile);
        if (original.isEmpty()) {
            skipped.accept(fileName(link.getName()));
            return;
        }
        makeParent(file);
        Files.copy(original.get(), file, StandardCopyOption.REPLACE_EXISTING);
    }

    private void write(Path file, IOConsumer<OutputStream> content) throws IOException {
        makeParent(file);
        try (OutputStream plain = new FileOutputStream(file.toFile());
                OutputStream out = redactor.map(masks -> masks.file(plain)).orElse(plain)) {
            content.accept(out);
        }
    }

    private synchronized void makeParent(Path file) throws IOException {
        if (directories.add(requireNonNull(file.getParent()))) {
            Files.createDirectories(file.getParent());
        }
    }

    private String maskedName(String bytes) {
        return redactor.isPresent() ? redactor.get().text(fileName(bytes)) : fileName(bytes);
    }

    /**
     * Decodes a file name from a node, whose bytes arrive as one character each. Java needs UTF-8 names, so an invalid
     * byte becomes an escape such as {@code %E9}. A name from an extended tar header is already decoded.
     */
    private static String fileName(String bytes) {
        if (CharMatcher.ascii().matchesAllOf(bytes) || !ISO_8859_1.newEncoder().canEncode(bytes)) {
            return bytes;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes.getBytes(ISO_8859_1));
        CharBuffer out = CharBuffer.allocate(3 * bytes.length());
        CharsetDecoder decoder = UTF_8.newDecoder();
        while (decoder.decode(in, out, true).isError()) {
            out.put("%%%02X".formatted(in.get()));
        }
        return out.flip().toString();
    }

    /** Adds a suffix if needed, since an escaped or masked name may collide with another file's name. */
    private static String unique(String name, Set<String> taken) {
        String free = name;
        for (int copy = 2; (name.contains("%") || name.contains(Redactor.MASK)) && !taken.add(free); copy++) {
            free = name + "." + copy;
        }
        return free;
    }

    private static boolean isRegular(TarArchiveEntry entry) {
        return !(entry.isDirectory()
                || entry.isSymbolicLink()
                || entry.isFIFO()
                || entry.isBlockDevice()
                || entry.isCharacterDevice());
    }

    private static Optional<Path> below(Path root, String name) {
        try {
            return Optional.of(root.resolve(name).normalize())
                    .filter(file -> file.startsWith(root) && !file.equals(root));
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }
}
