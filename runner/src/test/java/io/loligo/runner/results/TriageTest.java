package io.loligo.runner.results;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TriageTest {
    private static StoredJob job(String run, int id, String description, String reason) {
        return new StoredJob(
                run,
                id,
                description,
                reason.isEmpty() ? Status.PASS : Status.FAIL,
                reason,
                "",
                Map.of(),
                Optional.empty(),
                1,
                List.of(),
                Findings.NONE);
    }

    /** Each job is a letter for its failure, or a dot. */
    private static List<StoredJob> run(String name, String jobs) {
        return IntStream.range(0, jobs.length())
                .mapToObj(at ->
                        job(name, at + 1, "s/" + at, jobs.substring(at, at + 1).replace(".", "")))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true  | Command failed on smithi012 with status 1: 'make' | Command failed on gibba with status 1: 'make'
            true  | Found coredumps on ubuntu@smithi1.front.example.com | Found coredumps on root@192.0.2.7:2222
            true  | 2026-01-05T10:00:00.120+0000 osd.3 (pid 4021) slow for 31.5s | 2026-02-07T23:10:09.001+0000 osd.11 (pid 7) slow for 2s
            true  | cannot open /tmp/tmp.Ab3xYzQ/data | cannot open /tmp/tmp.kkWWpqr/data
            true  | cd /home/ubuntu/cephtest/mnt.0 && REF=3fa9c01d ./a.sh | cd /root/cephtest/mnt.1 && REF=77b0e6aa91 ./a.sh
            true  | volume 0b9e2c1a-7d3f-4e55-8a10-2f6c9d8e7b41 is gone | volume 11111111-7d3f-4e55-8a10-aaaaaaaaaaaa is gone
            true  | loligo-1a2b3-4-0 was not ready after 20m00s | loligo-ffe01-17r2-1 was not ready after 1h05m
            true  | Jan  5 10:00:01 node1 at 0x7ffe12 | Feb 17 01:02:03 node1 at 0xdead
            false | Command failed on a with status 1: 'make' | Command failed on a with status 139: 'make'
            false | ./check generic/013 failed | ./check generic/014 failed
            false | workunit rbd/test_1.sh | workunit rbd/test_2.sh
            false | cat /tmp/input | cat /tmp/output
            """)
    void aSignatureIgnoresOnlyWhatVaries(boolean same, String one, String other) {
        assertThat(Signature.of(one).equals(Signature.of(other)))
                .as("%s and %s", Signature.of(one), Signature.of(other))
                .isEqualTo(same);
    }

    @Test
    void fragmentsComeFromTheDescription() {
        assertThat(Facets.of("rados/basic/{ceph.yaml fs/xfs msgr/{async fast} os$/{a}}"))
                .containsExactly("rados/basic", "ceph", "fs/xfs", "msgr/async", "msgr/fast", "os$/a");
    }

    /** Whole matrices of 48 to 625 jobs. Half of the runs give the unrelated failures the culprit's own reason. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void plantedCulpritsAreFoundAndRandomFailuresNameNone(boolean planted) {
        int hits = 0;
        for (int seed = 0; seed < 100; seed++) {
            Random random = new Random(seed * 7919L);
            List<List<String>> facets = IntStream.range(0, 4)
                    .mapToObj(facet -> IntStream.range(
                                    0,
                                    List.of(2, 2, 3, 4).get(facet)
                                            + random.nextInt(List.of(4, 4, 3, 2).get(facet)))
                            .mapToObj(choice -> "f" + facet + "/" + choice)
                            .toList())
                    .collect(Collectors.toCollection(ArrayList::new));
            List<List<String>> matrix = Lists.cartesianProduct(facets);
            Collections.shuffle(facets, random);
            List<String> culprit = facets.stream()
                    .limit(1 + random.nextInt(2))
                    .map(facet -> facet.get(random.nextInt(facet.size())))
                    .sorted()
                    .toList();
            boolean alike = random.nextBoolean();
            List<StoredJob> jobs = new ArrayList<>();
            for (List<String> fragments : matrix) {
                String reason = random.nextInt(20) == 0
                        ? (alike ? "boom" : "noise " + "abc".charAt(random.nextInt(3)))
                        : planted && fragments.containsAll(culprit) ? "boom" : "";
                jobs.add(job("run", jobs.size() + 1, "s/{" + String.join(" ", fragments) + "}", reason));
            }
            Optional<Suspect> top = Histories.triage(new Histories().add("", jobs)).stream()
                    .flatMap(group -> group.suspects().stream())
                    .findFirst();
            hits += top.filter(suspect -> !planted || suspect.fragments().equals(culprit))
                            .isPresent()
                    ? 1
                    : 0;
        }
        System.out.println("FIGURE " + (planted ? "culprits found: " : "false alarms: ") + hits + " of 100");
        assertThat(hits).isBetween(planted ? 90 : 0, planted ? 100 : 5);
    }

    @Test
    void aComparisonTellsWhatBrokeFromWhatWasFixed() {
        Histories history = new Histories();
        Comparison comparison =
                Comparison.of(history.add("a", run("a", ".xxx.")), history.add("b", run("b", "x.xy..")));

        assertThat(comparison.changes().entrySet().stream()
                        .flatMap(kind -> kind.getValue().stream()
                                .map(change ->
                                        kind.getKey() + " " + change.job().id())))
                .containsExactly(
                        "BROKE 1", "FIXED 2", "FAILS_DIFFERENTLY 4", "STILL_FAILS 3", "ADDED 6", "STILL_PASSES 5");
    }

    @Test
    void aComparisonNamesTheCasesThatChanged() {
        Histories history = new Histories();
        Comparison comparison = Comparison.of(
                history.add("a", history.reporting("job", List.of("fixed=no", "broke", "still=no", "skipped=no"))),
                history.add(
                        "b",
                        history.reporting("job", List.of("fixed", "broke=no", "still=no", "skipped?", "added=no"))));
        assertThat(comparison.of(Comparison.Kind.FAILS_DIFFERENTLY))
                .singleElement()
                .satisfies(change -> {
                    assertThat(change.brokenCases()).containsExactly("broke", "added");
                    assertThat(change.fixedCases()).containsExactly("fixed");
                });
    }

    @Test
    void aSuitesHistoryPutsTheFailingTheFlakyOrTheSlowFirst() {
        Histories history = new Histories();
        history.add("a", history.reporting("job", List.of("the_slowest", "broken", "flaky")));
        history.add("b", history.reporting("job", List.of("the_slowest", "broken=no", "flaky=no")));
        history.add("b", history.reporting("job", List.of("the_slowest", "broken=no", "flaky")));
        assertThat(Stream.of(SuiteHistory.Order.values())
                        .map(order -> SuiteHistory.of(history.newestFirst(), order)
                                .cases()
                                .get(0)
                                .testCase()))
                .containsExactly("broken", "flaky", "the_slowest");
        assertThat(SuiteHistory.of(history.newestFirst(), SuiteHistory.Order.FLAKY)
                        .columns())
                .extracting(column -> column.runs().size())
                .containsExactly(1, 2);
    }
}
