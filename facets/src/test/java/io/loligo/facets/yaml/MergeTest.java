package io.loligo.facets.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Trees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MergeTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        {}                | {a: null}         | {a: null}
        {a: 1}            | {a: null}         | {a: 1}
        {a: 1}            | {a: false}        | {a: false}
        {a: 1}            | {a: [2]}          | {a: [2]}
        {a: [1, 2]}       | {a: [2]}          | {a: [1, 2, 2]}
        {a: {b: 1, c: 1}} | {a: {c: 2, d: 2}} | {a: {b: 1, c: 2, d: 2}}
        {}                | {a: 2020-01-02}   | {a: 2020-01-02}
        """)
    void followsTeuthologysTable(String old, String later, String merged) {
        assertThat(Trees.yaml(old).merge(Trees.yaml(later)))
                .hasToString(Trees.yaml(merged).toString());
    }

    @Test
    void aClashNamesBothPlacesAndTheMissingDash() {
        Mapping later = YamlReader.parse("\nopenstack:\n  machine: {ram: 1}", "later.yaml")
                .asMapping("it");
        assertThatThrownBy(() -> Trees.yaml("openstack: []").merge(later))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(
                        "'openstack' is a mapping", "test.yaml:1", "a dash is missing at later.yaml:3");
    }
}
