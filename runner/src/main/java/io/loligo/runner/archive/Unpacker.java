package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import io.loligo.runner.secrets.Redactor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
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
import java.util.function.UnaryOperator;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.io.IOUtils;

/** Unpacks a tar stream from a node. The node is not trusted, so only regular files below the target are written. */
public final class Unpacker {
    private Unpacker() {}

    /** Unpacks the stream, and passes to {@code skipped} the name of each entry that points outside the target. */
    public static void unpack(InputStream stream, Path target, Consumer<String> skipped) throws IOException {
        unpack(stream, target, skipped, Optional.empty());
    }

    /** With a redactor, the secrets in the files and in their names are masked before they reach the disk. */
    public static void unpack(InputStream stream, Path target, Consumer<String> skipped, Optional<Redactor> redactor)
            throws IOException {
        UnaryOperator<String> naming =
                bytes -> redactor.isPresent() ? redactor.get().text(fileName(bytes)) : fileName(bytes);
        Set<Path> directories = new HashSet<>();
        Set<String> escapedNames = new HashSet<>();
        byte[] buffer = new byte[1 << 16];
        Path root = target.toAbsolutePath().normalize();
        TarArchiveInputStream tar = new TarArchiveInputStream(stream, ISO_8859_1.name());
        for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
            if (!isRegular(entry)) {
                continue;
            }
            Optional<Path> file = below(root, unique(naming.apply(entry.getName()), escapedNames));
            Optional<Path> sameAs = entry.isLink()
                    ? below(root, naming.apply(entry.getLinkName())).filter(Files::isRegularFile)
                    : Optional.empty();
            if (file.isEmpty() || (entry.isLink() && sameAs.isEmpty())) {
                skipped.accept(fileName(entry.getName()));
                continue;
            }
            if (directories.add(requireNonNull(file.get().getParent()))) {
                Files.createDirectories(file.get().getParent());
            }
            if (sameAs.isPresent()) {
                Files.copy(sameAs.get(), file.get(), StandardCopyOption.REPLACE_EXISTING);
            } else {
                try (OutputStream plain = new FileOutputStream(file.get().toFile());
                        OutputStream out =
                                redactor.map(masks -> masks.file(plain)).orElse(plain)) {
                    IOUtils.copyLarge(tar, out, buffer);
                }
            }
        }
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
