package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;

/** Writes a directory of this machine as a tar stream, without git's own files. Links stay links. */
public final class Packer {
    private Packer() {}

    public static void pack(Path directory, OutputStream out) throws IOException {
        pack(directory, any -> true, out);
    }

    /** Only the files and directories whose paths, which start with {@code ./}, are wanted. */
    public static void pack(Path directory, Predicate<String> wanted, OutputStream out) throws IOException {
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new BufferedOutputStream(out, 1 << 16), UTF_8.name())) {
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
            tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_STAR);
            add(directory, ".", wanted, tar);
        }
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
