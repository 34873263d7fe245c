package io.loligo.facets.suite;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.Trees;
import io.loligo.facets.describe.Explanation;
import io.loligo.facets.describe.MetaTables;
import io.loligo.facets.describe.Table;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.matrix.Subset;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpansionTest {
    @TempDir
    Path root;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        xfs, small | ''   | ''        | big/xfs small/ext4 small/xfs
        ''         | ext4 | ''        | big/xfs small/xfs
        ''         | ''   | xfs,small | small/xfs
        s/fs/e.t%d | ''   | ''        | big/ext4 small/ext4
        nothing,   | big  | ''        | small/ext4 small/xfs
        """)
    void filtersMatchDescriptionsAndAsLuaPatternsPaths(String any, String none, String all, String kept)
            throws InterruptedException {
        Trees.write(root, "%", "a/big.yaml", "a/small.yaml", "fs/xfs.yaml", "fs/ext4.yaml");
        Filters filters = new Filters(Filters.keywords(any), Filters.keywords(none), Filters.keywords(all), true);
        assertThat(Expansions.jobs(root, Expansions.selection(filters, false, 1)))
                .map(job -> job.description().replaceAll("s/\\{a/| fs|}", ""))
                .containsOnly(kept.split(" "));
    }

    @Test
    void theDistroAndTheExclusionsComeBeforeTheLimit() throws InterruptedException {
        Trees.write(
                root,
                "a.yaml=os_type: centos",
                "b.yaml=exclude_arch: x86_64",
                "c.yaml=exclude_os_type: ubuntu",
                "d.yaml=os_version: 20.04",
                "e.yaml=os_version: 22.04",
                "f.yaml",
                "g.yaml");
        Selection selection = new Selection(
                BigInteger.ONE,
                Subset.WHOLE,
                true,
                Filters.NONE,
                Platform.of("x86_64", Optional.of("Ubuntu"), Optional.of("jammy")),
                false,
                2);
        assertThat(Expansions.jobs(root, selection))
                .map(job ->
                        job.description() + " " + job.config().text("os_type").orElseThrow())
                .containsExactly("s/e ubuntu", "s/f ubuntu");
    }

    @Test
    void aHugeSuiteIsCountedAndSampledWithoutBeingListed() throws InterruptedException {
        Trees.write(root, "%");
        IntStream.range(0, 150).forEach(n -> Trees.write(root, "facet" + n / 10 + "/" + n % 10 + ".yaml"));
        assertThat(Expansions.of(root, Expansions.selection(Filters.NONE, false, 1))
                        .count()
                        .taken())
                .isEqualTo(1_000_000_000_000_000L);
        Selection part = new Selection(
                BigInteger.ONE,
                new Subset(7, 10_000_000_000_000L),
                true,
                Filters.NONE,
                Expansions.ANY_PLATFORM,
                false,
                0);
        assertThat(Expansions.jobs(root, part))
                .map(Job::description)
                .hasSize(100)
                .doesNotHaveDuplicates();
    }

    @Test
    void anExplanationNamesTheLinkAndLineBehindEachValueAndIsTheSameConfig() throws Exception {
        Trees.write(
                root, ".shared.yaml=\nopenstack: [machine: {ram: 9000}]\nl: [[], {a: \"x\\ny\", b: [[1, '2']]}, ~]");
        Files.createSymbolicLink(root.resolve("a.yaml"), Path.of(".shared.yaml"));
        Files.createSymbolicLink(root.resolve("b.yaml"), Path.of(".shared.yaml"));
        Job job = Expansions.of(root, Expansions.selection(Filters.NONE, false, 1))
                .job(2);

        String text = new Explanation(job, Requirements.BUILT_IN).text();

        assertThat(text.replaceAll(" +", " "))
                .contains("# ram: 9000 # qa/suites/s/b.yaml:2", "# cpus: 1 # built in", "- '2' # qa/suites/s/b.yaml:3")
                .doesNotContain("a.yaml");
        assertThat(Trees.yaml(text)).hasToString(job.config().toString());
    }

    @Test
    void metaIsShownByJob() throws InterruptedException {
        Trees.write(root, "%", "fs/xfs.yaml=meta: [desc: 'one, two']", "z.yaml=meta: [desc: always]");
        Table table = new MetaTables(List.of("desc"), true)
                .ofJobs(Expansions.jobs(root).stream().map(Job::fragments).toList());
        assertThat(table.csv()).isEqualTo("subsuite depth 0,fs,s,desc\r\ns,xfs,z,\"one, two\nalways\"\r\n");
    }
}
