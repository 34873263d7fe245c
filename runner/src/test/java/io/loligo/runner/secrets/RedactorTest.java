package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactorTest {
    private static final String SECRET = "s3cr/et+'<&>\"é 77";
    private static final Redactor REDACTOR = Redactor.URLS.and(List.of(SECRET, "first line\nsecond line"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            git clone https://ann:pass@host/a.git          | git clone https://ann:***@host/a.git
            https://ghp_0123456789abcdefgh@host/a          | https://***@host/a
            http://host/a?x=1&access_token=abc&y=2         | http://host/a?x=1&access_token=***&y=2
            postgres://ann:p@ss@host/db                    | postgres://ann:***@host/db
            ssh://git@host:22/a and http://host:80/a@b     | ssh://git@host:22/a and http://host:80/a@b
            https://ann:$TOKEN@host/                       | https://ann:$TOKEN@host/
            the second line alone                          | the *** alone
            """)
    void onlySecretsAreMasked(String text, String masked) {
        assertThat(REDACTOR.text(text)).isEqualTo(masked);
    }

    @Test
    void aSecretIsMaskedInItsUsualSpellings() {
        assertThat(Stream.of(
                                SECRET,
                                URLEncoder.encode(SECRET, UTF_8),
                                StringEscapeUtils.escapeJson(SECRET),
                                StringEscapeUtils.escapeXml10(SECRET),
                                Base64.getEncoder().encodeToString((SECRET + "\n").getBytes(UTF_8)),
                                Base64.getEncoder().encodeToString(SECRET.getBytes(UTF_8)))
                        .map(REDACTOR::text))
                .containsOnly(Redactor.MASK);
    }

    /** The lines are of any length, so a secret also meets the edge of each buffer. */
    @Test
    void aStreamIsMaskedHoweverItIsCut() throws IOException {
        Random random = new Random(5);
        for (int round = 0; round < 60; round++) {
            int longest = List.of(10, 3000, 90_000).get(round % 3);
            String text = IntStream.range(0, 12)
                    .mapToObj(any -> "x".repeat(random.nextInt(longest))
                            + List.of(SECRET, " http://a:hidden@b ", "\n").get(random.nextInt(3)))
                    .collect(joining());
            ByteArrayOutputStream sink = new ByteArrayOutputStream();
            byte[] bytes = text.getBytes(UTF_8);
            try (OutputStream out = round % 2 == 0 ? REDACTOR.lines(sink) : REDACTOR.file(sink)) {
                for (int at = 0, size; at < bytes.length; at += size) {
                    size = Math.min(bytes.length - at, 1 + random.nextInt(longest));
                    out.write(bytes, at, size);
                }
            }
            assertThat(sink.toString(UTF_8).equals(text.replace(SECRET, "***").replace("hidden", "***")))
                    .as("round %d", round)
                    .isTrue();
        }
    }

    @Test
    void aBinaryFileKeepsItsLength() throws IOException {
        byte[] bytes = ("\0\1" + SECRET + "\0").getBytes(UTF_8);
        ByteArrayOutputStream sink = new ByteArrayOutputStream();
        try (OutputStream out = REDACTOR.file(sink)) {
            out.write(bytes);
        }
        assertThat(sink.toByteArray()).hasSameSizeAs(bytes);
        assertThat(sink.toString(UTF_8)).doesNotContain("s3cr");
    }
}
