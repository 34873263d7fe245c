package io.loligo.facets.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Trees;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SuiteTest {
    @TempDir
    Path root;

    @ParameterizedTest
    @ValueSource(strings = {"rados/basic", "rados:basic"})
    void isFoundUnderQaSuitesAndNamedByItsPathThere(String wanted) {
        Trees.write(root, "qa/suites/rados/basic/a.yaml");
        Suite suite = Suite.find(wanted, Optional.of(root), "qa");
        assertThat(suite.name()).isEqualTo("rados:basic");
        assertThat(suite.root()).isEqualTo(root.resolve("qa/suites/rados/basic"));
    }

    @Test
    void aUsersSuiteHidesTheBundledOneOfThatName() {
        assertThat(Suite.find("dummy", Optional.empty(), "qa").bundled()).isTrue();
        assertThat(Suite.find("dummy", Optional.of(Trees.write(root, "suites/dummy/a.yaml")), "qa")
                        .bundled())
                .isFalse();
    }

    @Test
    void aMissingOneGetsItsNearMiss() {
        Trees.write(root, "suites/rados/a.yaml");
        assertThatThrownBy(() -> Suite.find("rodos", Optional.of(root), "qa"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("Did you mean 'rados'?");
    }
}
