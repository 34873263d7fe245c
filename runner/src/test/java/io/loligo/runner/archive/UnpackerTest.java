package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnpackerTest {
    @Test
    void nothingFromANodeLandsOutsideTheTarget(@TempDir Path root) throws IOException {
        Path secret = Files.writeString(root.resolve("secret"), "hush");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
            add(tar, "../up", TarConstants.LF_NORMAL, "");
            add(tar, root + "/absolute", TarConstants.LF_NORMAL, "");
            add(tar, "door", TarConstants.LF_SYMLINK, root.toString());
            add(tar, "door/through", TarConstants.LF_NORMAL, "");
            add(tar, "copy", TarConstants.LF_LINK, secret.toString());
        }
        List<String> skipped = new ArrayList<>();

        Unpacker.unpack(new ByteArrayInputStream(bytes.toByteArray()), root.resolve("job"), skipped::add);

        assertThat(RunArchive.files(root)).map(Path::toString).containsExactly("job/door/through", "secret");
        assertThat(skipped).containsExactly("../up", root + "/absolute", "copy");
    }

    private static void add(TarArchiveOutputStream tar, String name, byte type, String link) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(name, type, true);
        entry.setLinkName(link);
        tar.putArchiveEntry(entry);
        tar.closeArchiveEntry();
    }

    @Test
    void namesThatAreNotUtf8StayApart(@TempDir Path root) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes, ISO_8859_1.name())) {
            for (String name :
                    List.of("caf\u00e9", "caf\u00e8", "caf%E9", new String("caf\u00e9".getBytes(UTF_8), ISO_8859_1))) {
                add(tar, name, TarConstants.LF_NORMAL, "");
            }
        }

        Unpacker.unpack(new ByteArrayInputStream(bytes.toByteArray()), root, name -> {});

        assertThat(RunArchive.files(root))
                .map(Path::toString)
                .containsExactlyInAnyOrder("caf%E9", "caf%E8", "caf%E9.2", "caf\u00e9");
    }
}
