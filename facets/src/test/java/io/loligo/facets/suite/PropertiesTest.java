package io.loligo.facets.suite;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.Trees;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Role;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Rules that hold for any input, tried on inputs made from the seeds 0 to 39. */
class PropertiesTest {
    @TempDir
    Path root;

    static LongStream seeds() {
        return LongStream.range(0, 40);
    }

    /** A key's first letter fixes its kind, so that no two values clash. */
    private static Map<String, Object> randomConfig(Random random, int depth) {
        Map<String, Object> config = new LinkedHashMap<>();
        for (int entries = random.nextInt(5); entries > 0; entries--) {
            int kind = random.nextInt(depth < 3 ? 3 : 2);
            Object value = kind == 0
                    ? (Object) random.nextInt(9)
                    : kind == 1
                            ? random.ints(random.nextInt(3), 0, 9).boxed().toList()
                            : randomConfig(random, depth + 1);
            config.put("slm".charAt(kind) + "" + random.nextInt(2), random.nextInt(6) == 0 ? null : value);
        }
        return config;
    }

    /** What merging must give, worked out for all the configs at once rather than one after another. */
    private static Object expected(List<?> values) {
        List<?> present = values.stream().filter(Objects::nonNull).toList();
        if (present.isEmpty() || present.get(0) instanceof Integer) {
            return present.isEmpty() ? null : present.get(present.size() - 1);
        } else if (present.get(0) instanceof List) {
            return present.stream().flatMap(list -> ((List<?>) list).stream()).toList();
        }
        Map<Object, Object> merged = new HashMap<>();
        present.stream()
                .flatMap(map -> ((Map<?, ?>) map).keySet().stream())
                .forEach(key -> merged.put(
                        key,
                        expected(present.stream()
                                .map(map -> ((Map<?, ?>) map).get(key))
                                .toList())));
        return merged;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void mergingKeepsTheLastScalarAndEveryItemInAnyGroupingAndChangesNoInput(long seed) {
        Random random = new Random(seed);
        List<Map<String, Object>> plain =
                Stream.generate(() -> randomConfig(random, 0)).limit(6).toList();
        List<Mapping> configs = plain.stream()
                .map(config -> Mapping.of(config, Origin.BUILT_IN))
                .toList();
        String before = configs.toString();
        String merged = Value.of(expected(plain), Origin.BUILT_IN).toString();

        for (int cut = 0; cut < configs.size(); cut++) {
            Mapping later = configs.stream().skip(cut).reduce(Mapping.EMPTY, Mapping::merge);
            assertThat(configs.stream()
                            .limit(cut)
                            .reduce(Mapping.EMPTY, Mapping::merge)
                            .merge(later))
                    .hasToString(merged);
        }
        assertThat(configs).hasToString(before);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachNodeGetsTheMaximumOfTheEntriesThatConcernIt(long seed) {
        Random random = new Random(seed);
        Map<String, List<Integer>> asked =
                Map.of("osd.0", new ArrayList<>(List.of(8000)), "client.0", new ArrayList<>(List.of(8000)));
        List<String> entries = new ArrayList<>();
        for (int count = random.nextInt(8); count > 0; count--) {
            int ram = random.nextInt(20_000);
            String role = List.of("", "osd", "client.0", "client.1").get(random.nextInt(4));
            entries.add("{machine: {ram: " + ram + "}" + (role.isEmpty() ? "}" : ", roles: [" + role + "]}"));
            asked.keySet().stream()
                    .filter(name -> name.startsWith(role))
                    .forEach(name -> asked.get(name).add(ram));
        }
        Job job = new Job("job", List.of(), Trees.yaml("{roles: [[osd.0], [client.0]], openstack: " + entries + "}"));
        Sizing sizing = Sizing.of(job.config(), Requirements.BUILT_IN);

        asked.forEach((role, amounts) ->
                assertThat(sizing.of(List.of(new Role(role))).get(Need.RAM)).isEqualTo(Collections.max(amounts)));
        assertThat(sizing.highest(job).get(Need.RAM))
                .isEqualTo(asked.values().stream().flatMap(List::stream).reduce(0, Math::max));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everySubsetHoldsOnlyTheSuitesJobsAndShowsEveryFragment(long seed) throws InterruptedException {
        Random random = new Random(seed);
        Expansions.writeRandomSuite(root, random, 0, false);
        List<Job> whole = Expansions.jobs(root);
        assertThat(whole).map(Job::description).doesNotHaveDuplicates();
        int parts = random.nextInt(2, 7);

        Set<String> together = new HashSet<>();
        for (int index = 0; index < parts; index++) {
            List<Job> subset = Expansions.jobs(
                    root,
                    new Selection(
                            BigInteger.ONE,
                            new Subset(index, parts),
                            true,
                            Filters.NONE,
                            Expansions.ANY_PLATFORM,
                            false,
                            0));
            assertThat(subset)
                    .map(Job::description)
                    .isSubsetOf(whole.stream().map(Job::description).toList());
            assertThat(fragments(subset)).isEqualTo(fragments(whole));
            subset.forEach(job -> together.add(job.description()));
        }
        // As in teuthology, the remainder of the division belongs to no subset.
        assertThat(whole.size() - together.size()).isLessThan(parts);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void thePairCoverHasEveryPairOfTheJobsThatStayAndNoSpareJob(long seed) throws InterruptedException {
        Expansions.writeRandomSuite(root, new Random(seed), 0, true);
        Filters filters = new Filters(List.of(), seed % 2 == 0 ? List.of("d1/f2") : List.of(), List.of(), true);
        List<Job> whole = Expansions.jobs(root, Expansions.selection(filters, false, seed));

        List<Job> cover = Expansions.jobs(root, Expansions.selection(filters, true, seed));

        assertThat(texts(cover))
                .isSubsetOf(texts(whole))
                .isEqualTo(texts(Expansions.jobs(root, Expansions.selection(filters, true, seed))));
        assertThat(pairs(cover)).isEqualTo(pairs(whole));
        for (Job spared : cover) {
            assertThat(pairs(cover.stream().filter(job -> !job.equals(spared)).toList()))
                    .isNotEqualTo(pairs(whole));
        }
    }

    @Test
    void thePairCoverOfSixFacetsOfFourIsSmall() throws InterruptedException {
        Trees.write(root, "%");
        IntStream.range(0, 24).forEach(n -> Trees.write(root, "facet" + n / 4 + "/" + n % 4 + ".yaml"));
        // The least that is possible is 19, of 4,096.
        assertThat(Expansions.jobs(root, Expansions.selection(Filters.NONE, true, 1)))
                .hasSizeBetween(19, 26);
    }

    private static List<String> texts(List<Job> jobs) {
        return jobs.stream().map(job -> job.description() + job.config()).toList();
    }

    private static Set<String> fragments(List<Job> jobs) {
        return jobs.stream()
                .flatMap(job -> job.fragments().stream())
                .map(Fragment::path)
                .collect(Collectors.toSet());
    }

    private static Set<String> pairs(List<Job> jobs) {
        Set<String> pairs = new HashSet<>();
        for (Job job : jobs) {
            String dropped = job.config().mapping("teuthology").toString();
            List<String> names = job.fragments().stream()
                    .map(fragment -> fragment.path() + dropped.contains(fragment.path()))
                    .toList();
            names.forEach(first -> names.forEach(second -> pairs.add(first + " " + second)));
        }
        return pairs;
    }
}
