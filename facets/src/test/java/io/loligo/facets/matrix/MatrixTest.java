package io.loligo.facets.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Trees;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MatrixTest {
    private final List<String> warnings = new ArrayList<>();

    @TempDir
    Path root;

    private List<Combination> combinations(int seed) {
        List<Combination> all = new ArrayList<>();
        new Matrix(SuiteEntry.read(root, "s"), "s", BigInteger.valueOf(seed), Subset.WHOLE, true, warnings::add)
                .forEachRemaining(all::add);
        return all;
    }

    private List<String> descriptions(int seed) {
        return combinations(seed).stream().map(Combination::description).toList();
    }

    @Test
    void aPlainDirectoryInterleavesItsChildren() {
        Trees.write(
                root, "a/1.yaml", "a/2.yaml", "b/1.yaml", "b/2.yaml", "off.disable/1.yaml", ".hidden.yaml", "README");
        assertThat(descriptions(0)).containsExactly("s/a/1", "s/b/1", "s/a/2", "s/b/2");
    }

    @Test
    void percentCombinesAndPlusJoins() {
        Trees.write(root, "%=\n", "a/1.yaml", "a/2.yaml", "b/1.yaml", "b/2.yaml", "c/+", "c/x.yaml", "c/y.yaml");
        assertThat(descriptions(0))
                .containsExactly(
                        "s/{a/1 b/1 c/{x y}}", "s/{a/2 b/2 c/{x y}}", "s/{a/2 b/1 c/{x y}}", "s/{a/1 b/2 c/{x y}}");
        assertThat(combinations(0).get(0).fragments())
                .extracting(Fragment::path)
                .containsExactly("s/a/1.yaml", "s/b/1.yaml", "s/c/x.yaml", "s/c/y.yaml");
    }

    @Test
    void aDescriptionIsSortedWhileItsNamesStillEndInYaml() {
        Trees.write(
                root,
                "%=\n",
                "a.yaml",
                "a-b.yaml",
                "a/1.yaml",
                "a/2.yaml",
                "c.yaml.d/+",
                "c.yaml.d/x.yaml",
                "c.yaml.d/x-y.yaml");
        assertThat(descriptions(0)).containsExactly("s/{a-b a a/1 c.d/{x-y x}}", "s/{a-b a a/2 c.d/{x-y x}}");
    }

    @Test
    void dollarPicksAsPythonDoesForTheSeed() {
        Trees.write(root, "$", "a.yaml", "b.yaml", "c.yaml", "d.yaml", "e.yaml");
        // [random.Random(seed).randrange(5) for seed in range(4)] is [3, 1, 0, 1].
        assertThat(IntStream.range(0, 4).mapToObj(this::descriptions).flatMap(List::stream))
                .containsExactly("s/{d}", "s/{b}", "s/{a}", "s/{b}");
    }

    @Test
    void aYmlFileIsIgnoredWithAWarning() {
        Trees.write(root, "a.yaml", "b.yml");
        assertThat(descriptions(0)).containsExactly("s/a");
        assertThat(warnings).singleElement().asString().contains("s/b.yml is ignored");
    }

    @Test
    void aLinkLoopIsRefused() throws IOException {
        Trees.write(root, "a/1.yaml");
        Files.createSymbolicLink(root.resolve("a/back"), root);
        assertThatThrownBy(() -> descriptions(0))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("s/a/back: this link leads back");
    }
}
