package io.loligo.facets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        90            | PT90S
        0x10          | PT16S
        1:30          | PT90S
        .5            | PT0.5S
        1.5e+3        | PT25M
        1_000.5       | PT1000.5S
        1.5m          | PT90S
        2 w           | P14D
        9999999999    | P36500D
        99999999999 w | P36500D
        """)
    void eachYamlNumberIsSecondsAndTextMayHaveAUnit(String written, Duration expected) {
        assertThat(Trees.yaml("time: " + written).duration("time")).contains(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1", "-0.5", ".inf", ".nan", "5 minutes", "[5]"})
    void anythingElseIsRefusedWithItsPlace(String written) {
        assertThatThrownBy(() -> Trees.yaml("time: " + written).duration("time"))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("test.yaml:1", "a length of time");
    }
}
