package io.loligo.facets.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Trees;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequirementsTest {
    private static List<Integer> amounts(Requirements needs) {
        return Stream.of(Need.values()).map(needs::get).toList();
    }

    private static Requirements raised(String entries) {
        return Sizing.of(Trees.yaml("openstack: " + entries), Requirements.BUILT_IN)
                .of(List.of());
    }

    @Test
    void eachNeedIsTheMostThatAnyEntryOrTheDefaultAsksFor() {
        Requirements needs = raised(
                "[{machine: {ram: 15000, disk: 5}, volumes: {count: 3}}, {machine: {ram: 9000, cpus: 2}, volumes: {count: 1, size: 10}}]");
        assertThat(amounts(needs)).containsExactly(15000, 20, 2, 3, 10);
    }

    @Test
    void aSiteMayLowerTheDefaults() {
        assertThat(amounts(Requirements.BUILT_IN.replacedBy(Trees.yaml("machine: {ram: 512}"))))
                .containsExactly(512, 20, 1, 0, 1);
    }

    @Test
    void unitsAndQuotesMeanWhatTheySay() {
        assertThat(amounts(raised("[{machine: {ram: 32G, disk: 1TB, cpus: '4'}, volumes: {size: '10 GB'}}]")))
                .containsExactly(32768, 1024, 4, 0, 10);
        assertThat(raised("[{volumes: {size: 1500M}}]").get(Need.VOLUME_SIZE)).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {machine: {ram: 1}}      | Put a dash before 'machine'
        [{machine: {cpu: 1}}]    | Did you mean 'cpus'?
        [{volume: {count: 1}}]   | Did you mean 'volumes'?
        [{machine: {ram: lots}}] | must be a number
        [{machine: {ram: -1}}]   | must be a number
        [{machine: }]            | is empty
        """)
    void aMistakeGetsItsPlaceAndAMend(String entries, String mend) {
        assertThatThrownBy(() -> raised(entries))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("test.yaml:1", mend);
    }
}
