package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ByteArraysTest {
    /** Includes the bytes that differ from a slash in only the lowest or the highest bit. */
    private static final String ALPHABET = "//::.0\0\u00af\u00ffxxxxxxx";

    @Test
    void searchesInBytesAgreeWithSearchesInAString() {
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            String text = random.ints(random.nextInt(40), 0, ALPHABET.length())
                    .mapToObj(index -> ALPHABET.substring(index, index + 1))
                    .collect(joining());
            int to = random.nextInt(text.length() + 1);
            int from = random.nextInt(to + 1);
            String range = text.substring(from, to);
            byte[] bytes = text.getBytes(ISO_8859_1);

            assertThat(ByteArrays.indexOf('/', bytes, from, to))
                    .as(range)
                    .isEqualTo(range.contains("/") ? from + range.indexOf('/') : to);
            assertThat(UrlCredentials.mayBeIn(bytes, from, to)).as(range).isEqualTo(range.contains("://"));
        }
    }
}
