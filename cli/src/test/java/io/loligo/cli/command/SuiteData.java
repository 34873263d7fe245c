package io.loligo.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import io.loligo.facets.suite.Suite;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The folder that {@code -Dloligo.suites} names: archives of suites, and teuthology's results for them. */
record SuiteData(Path folder, Path unpacked) {
    static SuiteData unpackInto(Path scratch) throws IOException, InterruptedException {
        SuiteData data = new SuiteData(Path.of(System.getProperty("loligo.suites")), scratch);
        try (DirectoryStream<Path> archives = Files.newDirectoryStream(data.folder, "*.tar.gz")) {
            for (Path archive : archives) {
                Path target = Files.createDirectory(
                        scratch.resolve(archive.getFileName().toString()));
                assertThat(new ProcessBuilder("tar", "-xzf", archive.toString(), "-C", target.toString())
                                .start()
                                .waitFor())
                        .isZero();
            }
        }
        return data;
    }

    /** As if it were named from where its archive was unpacked. */
    Suite suite(String archive, String name) {
        Suite found = Suite.within(unpacked.resolve(archive), name, "qa");
        return new Suite(found.name(), found.root(), "qa/suites/" + name, false);
    }

    List<String> lines(String file) throws IOException {
        try (InputStream raw = Files.newInputStream(folder.resolve("expected").resolve(file));
                InputStream in = file.endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            return List.of(new String(in.readAllBytes(), UTF_8).split("\n"));
        }
    }

    /** Without the header. */
    Stream<String[]> rows(String file) throws IOException {
        return lines(file).stream().skip(1).map(line -> line.split("\t", -1));
    }

    /** Splits as a shell would, for the quoting that the data uses. */
    static String[] words(String line) {
        return Pattern.compile("'([^']*)'|(\\S+)")
                .matcher(line)
                .results()
                .map(word -> requireNonNullElse(word.group(1), word.group()))
                .toArray(String[]::new);
    }

    static String digest(String text) {
        return Hashing.sha256().hashString(text, UTF_8).toString();
    }
}
