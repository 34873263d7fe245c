package io.loligo.facets.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CanonicalJsonTest {
    private final CanonicalJson json = new CanonicalJson();

    @ParameterizedTest
    @CsvSource({"git https://me:secret@host/a,true", "é://,true", "://,true", "a:/,false", "a:,false", "a:/b//,false"})
    void aUrlIsNoticedAnywhereInAString(String text, boolean hasUrl) {
        json.string(text);
        assertThat(json.hasUrl()).isEqualTo(hasUrl);
    }

    @Test
    void onlyQuotesBackslashesAndControlCharactersAreEscaped() {
        json.string("\0\t\n !\"\\:/é");
        assertThat(json).hasToString("\"\\u0000\\u0009\\n !\\\"\\\\:/é\"");
    }
}
