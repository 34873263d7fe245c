package io.loligo.runner.archive;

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
}
