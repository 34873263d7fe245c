package io.loligo.runner.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogWindowTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(strings = {"plain", "own gzip", "other gzip"})
    void windowsInEitherDirectionGiveEveryWantedLineOnce(String form) throws IOException {
        Random random = new Random(6);
        List<String> lines = IntStream.range(0, 9000)
                .mapToObj(number -> "INFO:teuthology.orchestra.run.n" + number % 12 + ".stdout:Caf\u00e9 " + number
                        + "x".repeat(random.nextInt(1000)))
                .toList();
        Path file = Files.writeString(directory.resolve("log"), String.join("\n", lines));
        if (form.equals("own gzip")) {
            Gzip.compress(file);
            try (InputStream in = new GZIPInputStream(Files.newInputStream(directory.resolve("log.gz")))) {
                assertThat(new String(in.readAllBytes(), UTF_8)).isEqualTo(String.join("\n", lines));
            }
        } else if (form.equals("other gzip")) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(directory.resolve("log.gz")))) {
                Files.copy(file, out);
            }
            Files.delete(file);
        }
        LogFile log = LogFile.find(file).orElseThrow();
        Map<LogWindow.Filter, String> filters = Map.of(
                LogWindow.Filter.NONE,
                "",
                new LogWindow.Filter("n1", ""),
                ".n1.",
                new LogWindow.Filter("", "CAF\u00c9 89"),
                "\u00e9 89");

        for (Map.Entry<LogWindow.Filter, String> filter : filters.entrySet()) {
            List<String> forward = new ArrayList<>();
            List<String> backward = new ArrayList<>();
            long size = log.size();
            for (long at = 0; at < size; ) {
                LogWindow window = LogWindow.from(log, at, filter.getKey(), false);
                window.lines().forEach(line -> forward.add(line.text()));
                at = window.end();
            }
            for (long at = size; at > 0; ) {
                LogWindow window = LogWindow.before(log, at, filter.getKey(), false);
                backward.addAll(
                        0, window.lines().stream().map(LogWindow.Line::text).toList());
                at = window.start();
            }
            assertThat(forward)
                    .isEqualTo(backward)
                    .isEqualTo(lines.stream()
                            .filter(line -> line.contains(filter.getValue()))
                            .toList());
        }
    }

    @Test
    void theEndOfAnOwnGzipIsReadWithoutItsStart() throws IOException {
        Path file = Files.writeString(directory.resolve("log"), "a line\n".repeat(300_000) + "the end\n");
        Gzip.compress(file);
        LogFile log = LogFile.find(file).orElseThrow();
        byte[] whole = Files.readAllBytes(log.file());
        byte[] damaged = whole.clone();
        Arrays.fill(damaged, 0, 200, (byte) 0);

        Files.write(log.file(), damaged);
        LogWindow end = LogWindow.before(log, Long.MAX_VALUE, LogWindow.Filter.NONE, false);
        assertThat(end.lines()).last().isEqualTo(new LogWindow.Line(2_100_000, "the end"));

        Files.write(log.file(), Arrays.copyOf(whole, whole.length / 2));
        assertThat(log.size()).as("of a file that was cut short").isBetween(900_000L, 1_200_000L);

        Files.write(log.file(), Bytes.concat(whole, whole));
        assertThat(log.size()).as("of two that were joined").isEqualTo(2 * 2_100_008);
    }

    @Test
    void aFileThatOnlyPartlyShrinksStaysWholeAndItsTextIsCompressed() throws IOException {
        byte[] noise = new byte[1 << 20];
        new Random(1).nextBytes(noise);
        byte[] content = Bytes.concat(noise, "a line\n".repeat(3_000_000).getBytes(UTF_8), noise);
        Path file = Files.write(directory.resolve("log"), content);

        Gzip.compress(file);

        LogFile log = LogFile.find(file).orElseThrow();
        assertThat(log.size()).isEqualTo(content.length);
        assertThat(Files.size(log.file())).isLessThan(content.length / 2);
        try (InputStream in = new GZIPInputStream(Files.newInputStream(log.file()))) {
            assertThat(Arrays.equals(in.readAllBytes(), content)).isTrue();
        }
    }

    @Test
    void aLineLongerThanAnyWindowComesInParts() throws IOException {
        LogFile log = new LogFile(Files.writeString(directory.resolve("log"), "x".repeat(1_000_000)));
        long seen = 0;
        for (long at = 0; at < log.size(); ) {
            LogWindow window = LogWindow.from(log, at, LogWindow.Filter.NONE, false);
            assertThat(window.end()).isGreaterThan(at);
            seen += window.lines().stream()
                    .mapToInt(line -> line.text().length())
                    .sum();
            at = window.end();
        }
        assertThat(seen).isEqualTo(1_000_000);
    }
}
