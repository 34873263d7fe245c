package io.loligo.facets.suite;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.yaml.Mapping;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VariantsTest {
    private static final Selection ALL = new Selection(
            BigInteger.ONE,
            Subset.WHOLE,
            true,
            Filters.NONE,
            Platform.of("x86_64", Optional.empty(), Optional.empty()),
            false,
            0);

    @TempDir
    Path directory;

    private Suite suite() throws IOException {
        Map<String, String> files = new TreeMap<>(Map.of(
                "%",
                "",
                "base.yaml",
                "base: 1",
                "fs/btrfs.yaml",
                "fs: btrfs",
                "fs/ext4.yaml",
                "fs: ext4-long",
                "fs/xfs.yaml",
                "fs: xfs"));
        files.putAll(Map.of(
                "os$/one.yaml",
                "os: 1",
                "os$/two.yaml",
                "os: 2",
                "extras/+",
                "",
                "extras/a.yaml",
                "a: 1",
                "extras/more/b.yaml",
                "b: 1"));
        files.putAll(Map.of(
                "work/none.yaml",
                "",
                "work/io/%",
                "",
                "work/io/tool.yaml",
                "tool: fio",
                "work/io/size/large.yaml",
                "size: 9",
                "work/io/size/small.yaml",
                "size: 10"));
        for (Map.Entry<String, String> file : files.entrySet()) {
            Path path = directory.resolve("nightly").resolve(file.getKey());
            Files.createDirectories(path.getParent());
            Files.writeString(path, file.getValue());
        }
        return Suite.at(directory.resolve("nightly"));
    }

    private static Job job(Variants variants, Map<Integer, Integer> changes) throws InterruptedException {
        return variants.job(changes, ALL, Mapping.EMPTY, warning -> {}).orElseThrow();
    }

    @Test
    void withNoChangeEachJobIsMadeAgain() throws Exception {
        Suite suite = suite();
        List<Job> jobs = new ArrayList<>();
        new Expansion(suite, ALL, Mapping.EMPTY, warning -> {}).forEach(jobs::add);

        assertThat(jobs).hasSize(9);
        for (Job job : jobs) {
            Job again = job(new Variants(suite, job.description(), List.of()), Map.of());
            assertThat(again.description()).isEqualTo(job.description());
            assertThat(again.config()).hasToString(job.config().toString());
        }
    }

    @Test
    void aChoiceIsReplacedOrLeftOut() throws Exception {
        String description = "nightly/{base extras/{a more/b} fs/btrfs os$/{one} work/io/{size/large tool}}";
        Variants variants = new Variants(suite(), description, List.of(description.replace("btrfs", "xfs")));

        assertThat(variants.choices())
                .extracting(choice -> choice.path() + " in " + choice.within())
                .containsExactly(
                        "extras/a in -1",
                        "extras/more in -1",
                        "fs/btrfs in -1",
                        "os$/one in -1",
                        "work/io in -1",
                        "work/io/size/large in 4");
        assertThat(job(variants, Map.of(1, 0, 2, 0, 3, 0, 4, 0)).description())
                .as("xfs is smaller than ext4, but has failed too")
                .isEqualTo("nightly/{base extras/{a} fs/ext4 os$/{two} work/none}");
        assertThat(variants.sharedWith(description.replace("large", "small").replace("one", "two")))
                .hasToString("{0, 1, 2, 4}");
    }
}
