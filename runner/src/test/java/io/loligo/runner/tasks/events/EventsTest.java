package io.loligo.runner.tasks.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventsTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                      | wait_for: [disk:UpToDate, role:Primary], wait_for: last
            ``                                      | wait_for: {patterns: [state:ok], scope: ['volume:0', 'volume:10']}
            for 'role:Primary' on                   | wait_for: disk:UpToDate, wait_for: {patterns: [role:Primary], timeout: 0.5}
            (lines 5 to 5 of events-                | wait_for: 'volume:10', wait_for: {patterns: [never], timeout: 0.5}
            'state:ok' with 'volume:1' on           | wait_for: {patterns: [state:ok], scope: ['volume:0', 'volume:1'], timeout: 1}
            in line 2 of events-                    | wait_for: {patterns: [last], forbid: [disk:Up.*]}
            The forbidden 'disk:Failed' occurred on | wait_for: last, exec: {b.0: ['echo disk:Failed >>log']}
            ``                                      | watch.allow: disk:Failed, exec: {b.0: ['echo disk:Failed >>log']}, wait_for: {patterns: disk:Failed, hosts: b.0}
            """)
    void waitsReadEachLineOnceAndForbiddenLinesAlwaysCount(String reason, String tasks) throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
                tasks: [pexec: {all: ['printf "%%s\\n" role:Primary disk:UpToDate "volume:0 state:ok" "volume:10 state:ok" last >log']},
                        watch: {command: tail -n +1 -f log, forbid: [disk:Failed]}, %s]
                """.formatted(tasks));

        assertThat(job.status()).as(job.detail()).isEqualTo(reason.isEmpty() ? Status.PASS : Status.FAIL);
        assertThat(job.detail()).contains(reason);
        assertThat(bench.archive()
                        .resolve("events-"
                                + bench.store.machines().of(job.run(), 1).get(1).name()))
                .content()
                .startsWith("role:Primary\n");
    }

    @Test
    void peersAreCountedWhateverTheirIds() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
            tasks: [watch: 'echo peer-node-id:0 up; echo down; sleep 60', wait_for: {patterns: [up], peers: true},
                    wait_for: {patterns: [down], peers: true, timeout: 0.3}]
            """);

        assertThat(job.detail()).contains("in vain for 'down' for 1 of 1 peer on");
    }

    @Test
    void aWatchWhoseCommandFailsFailsTheJobAndAWaitNeedsAWatch() throws Exception {
        assertThat(bench.runOnTwoNodes("tasks: [watch: exit 7, sleep: {duration: 60}]")
                        .detail())
                .contains("status 7");
        assertThatThrownBy(() -> bench.plan("{roles: [[a.0]], tasks: [wait_for: x]}"))
                .hasMessageContaining("no earlier task is a 'watch'");
    }

    @ParameterizedTest
    @CsvSource({
        "disk:UpToDate, peer-disk:UpToDate, false",
        "node-id:1, peer-node-id:1, false",
        "disk:UpToDate, - disk:UpToDate, true",
        "UpToDate, peer-disk:UpToDate, true"
    })
    void aPatternStartsAtAWord(String pattern, String line, boolean found) {
        assertThat(EventStream.words(pattern).matcher(line).find()).isEqualTo(found);
    }
}
