package io.loligo.runner.findings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The files beside this class were written by pytest 7.2, Surefire 3, GoogleTest 1.12 and bats 1.8. Only the host's name and
 * Surefire's list of system properties were removed.
 */
class ReportTest {
    @TempDir
    Path directory;

    private Report read(String text) throws IOException {
        return Report.read(Files.writeString(directory.resolve("report"), text));
    }

    private static String real(String name) throws IOException {
        return Resources.toString(ReportTest.class.getResource(name), UTF_8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            pytest.xml     | 2 failed, 2 passed, 2 skipped | test_store.test_copies[2] | lost <a> copy & more
            surefire.xml   | 2 failed, 2 passed, 1 skipped | demo.StoreTest.copies     | expected: <2> but was: <1>
            googletest.xml | 1 failed, 1 passed, 2 skipped | Store.Copies              | Expected equality
            bats.xml       | 1 failed, 1 passed, 1 skipped | store.bats.copies agree   | 2 != 1
            bats.tap       | 1 failed, 1 passed, 1 skipped | copies agree              | 2 != 1
            """)
    void theReportsOfRealToolsAreRead(String file, String counts, String failed, String message) throws IOException {
        Report report = read(real(file));
        assertThat(report.problem()).isEmpty();
        assertThat(Findings.Counts.of(report.cases()).text()).isEqualTo(counts);
        assertThat(report.cases())
                .filteredOn(each -> each.name().equals(failed))
                .singleElement()
                .satisfies(each -> {
                    assertThat(each.status()).isEqualTo(TestCase.Status.FAIL);
                    assertThat(each.message()).contains(message);
                });
        assertThat(Cases.of(report.cases()).all()).containsExactlyInAnyOrderElementsOf(report.cases());
    }

    @ParameterizedTest
    @ValueSource(strings = {"pytest.xml", "surefire.xml", "googletest.xml", "bats.xml", "bats.tap"})
    void aReportThatIsCutShortAnywhereHasAProblem(String file) throws IOException {
        String whole = real(file).stripTrailing();
        int end = file.endsWith(".tap") ? whole.lastIndexOf('\n') : whole.length();
        for (int length = 0; length < end; length += 1 + end / 150) {
            assertThat(read(whole.substring(0, length)).problem())
                    .as("%d bytes", length)
                    .isPresent();
        }
    }

    @Test
    void noEntityIsResolved() throws IOException {
        Path other = Files.writeString(directory.resolve("other"), "private words");
        for (String declaration : List.of("SYSTEM '" + other.toUri() + "'", "'private words'")) {
            Report report = read("<!DOCTYPE t [<!ENTITY e " + declaration
                    + ">]><testsuite><testcase name='a'><failure>&e;</failure></testcase></testsuite>");
            assertThat(report.problem()).isPresent();
            assertThat(report.toString()).doesNotContain("private words");
        }
    }

    @Test
    void aReportAboveTheLimitIsRefusedUnread() throws IOException {
        try (RandomAccessFile file =
                new RandomAccessFile(directory.resolve("large").toFile(), "rw")) {
            file.setLength(100L << 30);
        }
        assertThat(Report.read(directory.resolve("large")).problem())
                .get()
                .asString()
                .contains("larger than 64 MB");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <testsuite failures='1'><testcase name='a'/></testsuite>          | 1 failed, 1 passed |
            <testsuite><error message='set-up'/></testsuite>                  | 1 failed           |
            <testsuite><testcase name='a&#27;[31m'/></testsuite>              | 1 passed           |
            1..2;ok;not ok 2 # TODO later                                     | 1 passed, 1 skipped |
            1..2;ok;Bail out! no disk                                         | 1 passed           | ends early
            ok 1;ok 2                                                         | 2 passed           | no plan
            hello                                                             | ``                 | neither
            """)
    void oddReportsAreNoFalsePass(String text, String counts, String problem) throws IOException {
        Report report = read(text.replaceAll(";(?!\\[)", "\n"));
        assertThat(Findings.Counts.of(report.cases()).text()).isEqualTo(counts);
        assertThat(report.problem().orElse("none")).contains(problem == null ? "none" : problem);
    }
}
