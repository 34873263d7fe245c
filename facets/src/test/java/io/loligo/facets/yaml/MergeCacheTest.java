package io.loligo.facets.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MergeCacheTest {
    @Test
    void itGivesWhatMergingInTurnGivesAndRefusesWhatThatRefuses() {
        Random random = new Random(14);
        List<Mapping> fragments = IntStream.range(0, 40)
                .mapToObj(number -> Mapping.of(mapping(random, 0), new Origin("fragment " + number, 1)))
                .toList();
        MergeCache cache = new MergeCache();
        int refused = 0;
        for (int job = 0; job < 5000; job++) {
            List<Mapping> chosen = random.ints(1 + random.nextInt(5), 0, fragments.size())
                    .mapToObj(fragments::get)
                    .toList();
            String expected =
                    outcome(() -> chosen.stream().reduce(Mapping::merge).orElseThrow());

            assertThat(outcome(() -> cache.merge(chosen))).as("%s", chosen).isEqualTo(expected);
            refused += expected.equals("refused") ? 1 : 0;
        }
        assertThat(refused).isBetween(100, 4000);
    }

    @Test
    void jobsShareTheValueOfAKeyThatHasTheSameSources() {
        Mapping first = Mapping.of(Map.of("conf", Map.of("a", 1)), Origin.BUILT_IN);
        Mapping second = Mapping.of(Map.of("conf", Map.of("b", 2)), Origin.BUILT_IN);
        Mapping other = Mapping.of(Map.of("roles", List.of()), Origin.BUILT_IN);
        MergeCache cache = new MergeCache();

        assertThat(cache.merge(List.of(first, other, second)).mapping("conf"))
                .isSameAs(cache.merge(List.of(first, second)).mapping("conf"));
    }

    private static String outcome(Supplier<Mapping> merge) {
        try {
            return describe(merge.get());
        } catch (InputException e) {
            return "refused";
        }
    }

    /** With the order of the keys and the origin of each part. */
    private static String describe(Value value) {
        return value.origin() + " "
                + (value instanceof Mapping mapping
                        ? mapping.entries().stream()
                                .map(entry -> describe(entry.key()) + "=" + describe(entry.value()))
                                .toList()
                        : CanonicalJson.of(value));
    }

    /** Each key has a usual kind of value, so that most merges succeed. */
    private static Map<String, Object> mapping(Random random, int depth) {
        Map<String, Object> entries = new LinkedHashMap<>();
        for (int count = random.nextInt(4); count > 0; count--) {
            int key = random.nextInt(6);
            int kind = random.nextInt(6) == 0 ? random.nextInt(4) : key % 3;
            entries.put(
                    "key" + key,
                    switch (kind) {
                        case 0 -> depth < 2 ? mapping(random, depth + 1) : Map.of();
                        case 1 -> List.of(random.nextInt(100));
                        case 2 -> random.nextInt(100);
                        default -> null;
                    });
        }
        return entries;
    }
}
