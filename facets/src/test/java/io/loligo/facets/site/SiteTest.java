package io.loligo.facets.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.Environment;
import io.loligo.facets.Trees;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SiteTest {
    private final List<String> warnings = new ArrayList<>();

    @TempDir
    Path home;

    @Test
    void theNamedFileWinsAndIsNotMergedWithTheOthers() {
        Trees.write(home, ".teuthology.yaml={test_user: home, test_path: /home}", "named.yaml=test_user: named");
        Site named = Site.load(
                new Environment(Map.of("HOME", home.toString(), "TEUTHOLOGY_CONFIG", home + "/named.yaml")),
                warnings::add);
        assertThat(named.testUser()).isEqualTo("named");
        assertThat(named.testPath()).isEmpty();
        assertThat(Site.load(new Environment(Map.of("HOME", home.toString())), warnings::add)
                        .testUser())
                .isEqualTo("home");
        assertThat(warnings).isEmpty();
    }

    @Test
    void teuthologysOwnKeysPassButASlipIsPointedOut() {
        Site.of(Trees.yaml("lock_server: x\ntest_usr: me"), new Environment(Map.of()), warnings::add);
        assertThat(warnings).singleElement().asString().contains("test.yaml:2", "'test_user'");
    }
}
