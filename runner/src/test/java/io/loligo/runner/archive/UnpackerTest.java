package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.loligo.runner.secrets.Redactor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnpackerTest {
    private static final Optional<Redactor> MASKING = Optional.of(Redactor.URLS.and(List.of("password")));

    @Test
    void nothingFromANodeLandsOutsideTheTarget(@TempDir Path root) throws Exception {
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

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7999, 8000, 16_384, 16_385, 100_000})
    void aFileIsWholeHoweverItsBytesArrive(int size, @TempDir Path root) throws Exception {
        byte[] content = randomBytes(size);

        Unpacker.unpack(inSmallReads(tarOf(content)), root, name -> {}, MASKING);

        assertThat(root.resolve("file")).hasBinaryContent(content);
    }

    @Test
    void aHardLinkGetsTheContentOfTheFileJustBeforeIt(@TempDir Path root) throws Exception {
        byte[] content = randomBytes(100);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
            addFile(tar, content);
            add(tar, "other/link", TarConstants.LF_LINK, "file");
        }

        Unpacker.unpack(new ByteArrayInputStream(bytes.toByteArray()), root, name -> {});

        assertThat(root.resolve("other/link")).hasBinaryContent(content);
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 100_000})
    void aFileThatCannotBeWrittenIsAnError(int size, @TempDir Path root) throws Exception {
        Files.createDirectory(root.resolve("file"));

        assertThatIOException()
                .isThrownBy(() -> Unpacker.unpack(inSmallReads(tarOf(randomBytes(size))), root, name -> {}))
                .withMessageContaining(root.resolve("file").toString());
    }

    @ParameterizedTest
    @CsvSource({"4000, 1500", "100000, 40500"})
    void whatArrivedOfAFileIsKeptWhenTheStreamBreaksOff(int size, int arrived, @TempDir Path root) throws Exception {
        byte[] content = randomBytes(size);
        byte[] cut = Arrays.copyOf(tarOf(content), TarConstants.DEFAULT_RCDSIZE + arrived);

        assertThatIOException().isThrownBy(() -> Unpacker.unpack(inSmallReads(cut), root, name -> {}, MASKING));

        assertThat(root.resolve("file")).hasBinaryContent(Arrays.copyOf(content, arrived));
    }

    @Test
    void aBinaryFileKeepsItsLengthEvenIfItsFirstBytesArriveAlone(@TempDir Path root) throws Exception {
        String start = "x".repeat(2000) + "\0";

        Unpacker.unpack(inSmallReads(tarOf((start + "password").getBytes(UTF_8))), root, name -> {}, MASKING);

        assertThat(root.resolve("file")).hasContent(start + "********");
    }

    private static byte[] randomBytes(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }

    private static byte[] tarOf(byte[] content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
            addFile(tar, content);
        }
        return bytes.toByteArray();
    }

    private static void addFile(TarArchiveOutputStream tar, byte[] content) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry("file");
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
    }

    private static InputStream inSmallReads(byte[] bytes) {
        return new ByteArrayInputStream(bytes) {
            @Override
            public synchronized int read(byte[] buffer, int offset, int length) {
                return super.read(buffer, offset, Math.min(length, 999));
            }
        };
    }

    @Test
    void namesThatAreNotUtf8StayApart(@TempDir Path root) throws Exception {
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
