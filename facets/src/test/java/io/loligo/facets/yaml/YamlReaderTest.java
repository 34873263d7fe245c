package io.loligo.facets.yaml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Trees;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class YamlReaderTest {
    private static final String CLEAN = "# caf\u00e9\nroles:\n- [a.0]\nscript: |\n  one\n  two\n";

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        yes                     | true
        Off                     | false
        y                       | "y"
        ~                       | null
        0755                    | 493
        089                     | "089"
        0x_fF                   | 255
        1:30                    | 90
        0:30                    | "0:30"
        1_000                   | 1000
        20.10                   | 20.1
        1e3                     | "1e3"
        1.5e-7                  | 0.00000015
        -.5                     | "-.5"
        -.inf                   | {"$float":"-inf"}
        '7'                     | "7"
        !!str 7                 | "7"
        !!float 7               | 7.0
        !!binary aGk=           | {"$binary":"aGk="}
        2020-01-02              | {"$date":"2020-01-02"}
        2020-1-2 3:04:05.25 +2  | {"$timestamp":"2020-01-02T03:04:05.250000+02:00"}
        {1: a, true: b, "1": c} | {"1":"c","?1":"b"}
        {a: 1, <<: [{a: 2, b: 2}, {b: 3, c: 3}]} | {"a":1,"b":2,"c":3}
        """)
    void readsAsPyYamlDoesAndWritesWhatItReadsBack(String written, String json) {
        Value value = YamlReader.parse(written, "test.yaml");
        assertThat(CanonicalJson.of(value)).isEqualTo(json);
        assertThat(CanonicalJson.of(YamlReader.parse(YamlWriter.write(value), "copy")))
                .isEqualTo(json);
    }

    static Stream<byte[]> savedCopies() {
        return Stream.of(
                ("\ufeff" + CLEAN).getBytes(UTF_8),
                ("\ufeff" + CLEAN).getBytes(StandardCharsets.UTF_16LE),
                CLEAN.getBytes(StandardCharsets.UTF_16),
                CLEAN.getBytes(StandardCharsets.UTF_16LE),
                CLEAN.getBytes(Charset.forName("UTF-32BE")),
                CLEAN.getBytes(ISO_8859_1),
                CLEAN.replace("\n", "\r\n").getBytes(UTF_8),
                CLEAN.replace("\n", "\r").getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedCopies")
    void aFileMeansTheSameHoweverItWasSaved(byte[] saved) throws IOException {
        assertThat(YamlReader.readMapping(Files.write(directory.resolve("a.yaml"), saved)))
                .hasToString("{\"roles\":[[\"a.0\"]],\"script\":\"one\\ntwo\\n\"}");
    }

    @Test
    void documentsAreReadApartAndKeepTheirLines() throws IOException {
        Path file = directory.resolve("batch.yaml");
        Files.writeString(file, "a: &x 1\n--- # empty\n--- # more\nb: &x 2\n", StandardCharsets.UTF_16);
        assertThat(YamlReader.readDocuments(file, warning -> {}))
                .map(CanonicalJson::of)
                .containsExactly("{\"a\":1}", "{\"b\":2}");
        assertThat(YamlReader.readDocuments(file, warning -> {}).get(1).origin().line())
                .isEqualTo(4);

        Files.writeString(file, ("---\na: " + "x ".repeat(500) + "\n").repeat(4000));
        assertThat(YamlReader.readDocuments(file, warning -> {})).hasSize(4000);
    }

    @Test
    void aValueInAnUnknownCodePageIsRefusedRatherThanGuessed() throws IOException {
        Path file = Files.write(directory.resolve("a.yaml"), "a: 1\nb: caf\u00e9\n".getBytes(ISO_8859_1));
        assertThatThrownBy(() -> YamlReader.readMapping(file))
                .hasMessageContaining("a.yaml:2")
                .hasMessageContaining("as UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        a:;\tb: 1         | 2 | Indent with spaces
        a: [1, 2;b: 3     | 2 | opened on line 1
        a: 1;---;b: 2     | 2 | second YAML document
        a: &x 1;b: &x 2   | 2 | defined twice
        a: &x [*x]        | 1 | inside its own anchor
        a: !thing 1       | 1 | starts with ! needs quotes
        a: 2020-13-01     | 1 | not a valid timestamp
        a: 1;b: {{c}}     | 2 | needs quotes
        a: 1;b: "\\u      | 2 | Use single quotes
        a: "\\UFFFFFFFF"  | 1 | quotes
        """)
    void aMistakeGetsItsLineAndAMend(String lines, int line, String mend) {
        assertThatThrownBy(() -> Trees.yaml(lines.replace(';', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("test.yaml:" + line + ":")
                .hasMessageContaining(mend);
    }

    @Test
    void aliasesCannotMultiplyWithoutBound() {
        StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
        for (int level = 1; level < 60; level++) {
            bomb.append("a%1$d: &a%1$d [*a%2$d, *a%2$d]\n".formatted(level, level - 1));
        }
        assertThatThrownBy(() -> Trees.yaml(bomb.toString()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("expands to more than");
    }

    @Test
    void nestingAndFileSizeAreBounded() throws IOException {
        assertThatThrownBy(() -> Trees.yaml("a: " + "[".repeat(100_000)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("nest more than");
        Path large = Files.writeString(directory.resolve("a.yaml"), "#".repeat(Limits.FILE_BYTES + 1));
        assertThatThrownBy(() -> YamlReader.readMapping(large))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("larger than the limit");
    }

    @Test
    void textThatStartsWithAByteOrderMarkKeepsIt() {
        String written = YamlWriter.write(Map.of("\ufeffa", 1));
        assertThat(YamlReader.parse(written, "copy").asMapping("it").keys()).containsExactly("\ufeffa");
    }

    @Test
    void aKeyThatStandsTwiceWinsWithAWarningUnlessNothingIsLost() throws IOException {
        Path file =
                Files.writeString(directory.resolve("a.yaml"), "tasks:\n- exec: a\n  exec: b\n  same: 1\n  same: 1\n");
        List<String> warnings = new ArrayList<>();

        assertThat(YamlReader.readMapping(file, warnings::add))
                .hasToString("{\"tasks\":[{\"exec\":\"b\",\"same\":1}]}");
        assertThat(warnings).singleElement().asString().contains("a.yaml:3: the key 'exec'", "on line 2 is dropped");
    }

    @Test
    void aNoBreakSpaceIsNamed() {
        assertThatThrownBy(() -> YamlReader.parse("a:\u00a01\nb: 2", "f"))
                .hasMessageContaining("f:1: a no-break space");
    }
}
