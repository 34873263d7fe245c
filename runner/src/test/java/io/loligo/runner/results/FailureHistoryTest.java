package io.loligo.runner.results;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailureHistoryTest {
    private static final List<String> NAMES =
            List.of("login", "quorum", "replay", "snapshot", "compact", "lease", "watch", "resize");

    /** Ways to print that a test failed. The numbers differ from one time to the next. */
    private static final List<String> STYLES = List.of(
            "FAILED tests/test_store.py::test_%s - assert %d == 3\n=== 1 failed, 40 passed in 3.1s ===",
            "--- FAIL: Test_%s (0.%ds)\nFAIL\nmake: *** [test] Error 1",
            "[  FAILED  ] Store.%s (%d ms)\n 1 FAILED TEST",
            "not ok %2$d - %1$s works",
            "error: %s: checksum mismatch at offset %d\ncleaning up",
            "the %s step gave %d copies\nFAILED");

    /** The runs are oldest first. Each is a revision, a colon, and what its one command printed if it failed. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a:FAILED one                                   | NEW   | no earlier run
            a:FAILED one, b:FAILED two                     | NEW   | Not seen in the last run
            a:FAILED one, b:, c:FAILED two                 | NEW   | last passed in run2, on revision b
            a:FAILED test001, b:FAILED test002             | NEW   | Not seen
            a:FAILED case 17, b:FAILED case 18             | NEW   | Not seen
            a:FAILED one, b:FAILED one                     | KNOWN | Seen in the last run, run1
            a:FAILED one, b:, c:FAILED one                 | KNOWN | Seen in 1 of the last 2 runs
            a:, a:FAILED one                               | FLAKY | on the same revision a
            a:FAILED one, a:, b:FAILED one                 | FLAKY | Job 1 of run1 ended this way
            a:FAILED one, a:, b:FAILED two                 | NEW   | Not seen
            a:FAILED one, a:, b:FAILED one;FAILED two      | NEW   | runs: FAILED two
            :FAILED one, :, :FAILED one                    | KNOWN | no revision
            a:bye, a:, b:bye                               | KNOWN | The evidence is thin
            """)
    void aLabelSaysOnlyWhatTheOutputsShow(String runs, FailureGroup.Label label, String evidence) {
        check(runs, (history, text) -> history.printing("job", text.replace(';', '\n')), label, evidence);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a:x=no y, b:x y=no                  | NEW   | Not seen
            a:x=no y, b:x=no y=no               | NEW   | run: y
            a:x=no y=no, a:x=no y, b:x y=no     | FLAKY | y passed in run2
            a:x=no y=no, a:x=no y, b:x=no y=no  | KNOWN | Seen in 2 of
            a:y=no, a:y?, b:y=no                | KNOWN | Seen in 1 of
            a:y=late, a:y, b:y=corrupt          | KNOWN | another message
            """)
    void aLabelSaysOnlyWhatTheCasesShow(String runs, FailureGroup.Label label, String evidence) {
        check(runs, (history, text) -> history.reporting("job", List.of(text.split(" "))), label, evidence);
    }

    private static void check(
            String runs, BiFunction<Histories, String, StoredJob> job, FailureGroup.Label label, String evidence) {
        Histories history = new Histories();
        RunSource last = null;
        for (String run : runs.split(", ")) {
            last = history.add(
                    StringUtils.substringBefore(run, ":"), job.apply(history, StringUtils.substringAfter(run, ":")));
        }
        assertThat(Histories.triage(last)).singleElement().satisfies(group -> {
            assertThat(group.label()).isEqualTo(label);
            assertThat(group.evidence()).contains(evidence);
        });
    }

    @Test
    void aPassOfAnotherJobIsNoEvidenceButOneOfTheSameJobIs() {
        Histories history = new Histories();
        assertThat(Histories.triage(history.add(
                        "",
                        List.of(
                                history.printing("a", "FAILED one"),
                                history.printing("a", ""),
                                history.printing("b", "FAILED two"),
                                history.printing("c", "")))))
                .extracting(group -> group.example().description() + " " + group.label())
                .containsExactly("b NEW", "a FLAKY");
    }

    /** Each history has a flaky bug and a bug that stays, among noise. Its last run meets one of them, or a third. */
    @Test
    void plantedBugsGetTheirLabels() {
        int right = 0;
        int histories = 600;
        for (int seed = 0; seed < histories; seed++) {
            Random random = new Random(seed * 7919L);
            List<String> bugs = new ArrayList<>(NAMES);
            Collections.shuffle(bugs, random);
            int style = random.nextInt(STYLES.size() + 1);
            Histories history = new Histories();
            Function<String, StoredJob> meeting = bug -> meet(history, bug, style, random);
            history.add("flaked", meeting.apply(bugs.get(FailureGroup.Label.FLAKY.ordinal())));
            history.add("flaked", meeting.apply(""));
            for (int revision = random.nextInt(8); revision >= 0; revision--) {
                history.add("passed" + revision, meeting.apply(""));
            }
            history.add("broken", meeting.apply(bugs.get(FailureGroup.Label.KNOWN.ordinal())));
            history.add("fixed", meeting.apply(""));
            FailureGroup.Label planted = FailureGroup.Label.values()[seed % 3];
            FailureGroup.Label given = Histories.triage(history.add("last", meeting.apply(bugs.get(planted.ordinal()))))
                    .get(0)
                    .label();
            assertThat(planted == FailureGroup.Label.NEW && given == FailureGroup.Label.FLAKY)
                    .as("seed %d", seed)
                    .isFalse();
            right += given == planted ? 1 : 0;
        }
        System.out.println("FIGURE right labels: " + right + " of " + histories);
        assertThat(right).isGreaterThanOrEqualTo(histories * 95 / 100);
    }

    private static StoredJob meet(Histories history, String bug, int style, Random random) {
        if (style == STYLES.size()) {
            return history.reporting(
                    "job",
                    NAMES.stream()
                            .map(name -> name.equals(bug) ? name + "=got " + random.nextInt(99) : name)
                            .toList());
        }
        String noise = NAMES.stream()
                .filter(any -> random.nextBoolean())
                .map(name ->
                        random.nextInt(4) == 0 ? "warning: " + name + " timed out, retrying\n" : "ok " + name + "\n")
                .collect(joining());
        return history.printing(
                "job", bug.isEmpty() ? "" : noise + STYLES.get(style).formatted(bug, random.nextInt(999)));
    }
}
