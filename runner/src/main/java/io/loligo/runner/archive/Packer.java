package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Iterator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;

/** Writes a local directory as a tar stream, leaving out {@code .git}. Symbolic links are not followed. */
public final class Packer {
    private Packer() {}

    public static void pack(Path directory, OutputStream out) throws IOException {
        pack(directory, any -> true, out);
    }

    /** Packs only the entries that {@code wanted} accepts. The paths that it tests start with {@code ./}. */
    public static void pack(Path directory, Predicate<String> wanted, OutputStream out) throws IOException {
        try (TarArchiveOutputStream tar = open(out)) {
            add(directory, ".", wanted, tar);
        }
    }

    /**
     * Packs a file or directory under another name, keeping permissions and modification times. If {@code source}
     * itself is a symbolic link, it is followed.
     */
    public static void packWithModes(Path source, String name, OutputStream out) throws IOException {
        Path real = source.toRealPath();
        try (TarArchiveOutputStream tar = open(out);
                Stream<Path> all = Files.walk(real)) {
            for (Iterator<Path> paths = all.iterator(); paths.hasNext(); ) {
                Path path = paths.next();
                Path relative = real.relativize(path);
                if (Streams.stream(relative).noneMatch(part -> part.endsWith(".git"))) {
                    addWithMode(path, path.equals(real) ? name : name + "/" + relative, tar);
                }
            }
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    private static void addWithMode(Path path, String name, TarArchiveOutputStream tar) throws IOException {
        BasicFileAttributes kind = Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        if (kind.isOther()) {
            return;
        }
        TarArchiveEntry entry = kind.isSymbolicLink()
                ? new TarArchiveEntry(name, TarConstants.LF_SYMLINK)
                : new TarArchiveEntry(name + (kind.isDirectory() ? "/" : ""));
        entry.setMode((Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0777);
        entry.setModTime(kind.lastModifiedTime().toMillis() / 1000 * 1000);
        entry.setSize(kind.isRegularFile() ? kind.size() : 0);
        entry.setLinkName(kind.isSymbolicLink() ? Files.readSymbolicLink(path).toString() : "");
        tar.putArchiveEntry(entry);
        if (kind.isRegularFile()) {
            Files.copy(path, tar);
        }
        tar.closeArchiveEntry();
    }

    private static TarArchiveOutputStream open(OutputStream out) {
        TarArchiveOutputStream tar = new TarArchiveOutputStream(new BufferedOutputStream(out, 1 << 16), UTF_8.name());
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_STAR);
        return tar;
    }

    private static void add(Path directory, String name, Predicate<String> wanted, TarArchiveOutputStream tar)
            throws IOException {
        try (DirectoryStream<Path> children = Files.newDirectoryStream(
                directory, child -> !child.endsWith(".git") && wanted.test(name + "/" + child.getFileName()))) {
            for (Path child : children) {
                String path = name + "/" + child.getFileName();
                if (Files.isSymbolicLink(child)) {
                    TarArchiveEntry link = new TarArchiveEntry(path, TarConstants.LF_SYMLINK);
                    link.setLinkName(Files.readSymbolicLink(child).toString());
                    tar.putArchiveEntry(link);
                    tar.closeArchiveEntry();
                } else if (Files.isDirectory(child)) {
                    tar.putArchiveEntry(new TarArchiveEntry(path + "/"));
                    tar.closeArchiveEntry();
                    add(child, path, wanted, tar);
                } else if (Files.isRegularFile(child)) {
                    TarArchiveEntry file = new TarArchiveEntry(path);
                    file.setMode(Files.isExecutable(child) ? 0755 : 0644);
                    file.setSize(Files.size(child));
                    file.setModTime(Files.getLastModifiedTime(child).toMillis() / 1000 * 1000);
                    tar.putArchiveEntry(file);
                    Files.copy(child, tar);
                    tar.closeArchiveEntry();
                }
            }
        }
    }
}
