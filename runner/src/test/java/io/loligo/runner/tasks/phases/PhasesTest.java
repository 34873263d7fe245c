package io.loligo.runner.tasks.phases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhasesTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void stepsGoInOrderOnMatchingHostsAndALaterOneReplacesItsNamesake() throws Exception {
        bench.runOnTwoNodes("""
                phases:
                - do_300_late: {roles: b.0, run: 'echo late $LOLIGO_NUMBER >>NOTES'}
                - 100_slow: {roles: a, run: [echo replaced >>NOTES]}
                - do_200_meet: {barrier: all}
                - do_250_dropped: echo dropped >>NOTES
                - init_900_first: {roles: a.1, run: echo first >>NOTES}
                - do_100_slow: {roles: [a, mds], run: ['sleep 0.5; echo slow $LOLIGO_IDS >>NOTES']}
                tasks: [phases: [do_250_dropped: ]]
                """);

        assertThat(bench.notes()).containsExactly("first", "slow 0 1", "late 1");
    }

    @Test
    void aFailedHostReleasesTheOthers() throws Exception {
        StoredJob job = bench.runOnTwoNodes(
                "tasks: [phases: [100_a: {roles: a, run: exit 3}, 200_b: {barrier: b}, 300_c: echo unreached >>NOTES, 900_d: {run: echo always >>NOTES, always: true}]]");

        assertThat(job.detail()).contains("(step 100_a)", "status 3");
        assertThat(bench.notes()).containsExactly("always", "always");
    }

    @Test
    void aBundleComesFromGitByArchitectureAndFilesAreRendered() throws Exception {
        bench.program(
                "repo/" + System.getProperty("os.arch").replace("amd64", "x86_64") + "/tool",
                "#!/bin/sh\ncat $TESTDIR/etc/conf >>NOTES\n");
        assertThat(new ProcessBuilder(
                                "sh",
                                "-c",
                                "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm one")
                        .directory(bench.directory.resolve("repo").toFile())
                        .start()
                        .waitFor())
                .isZero();

        StoredJob job = bench.runOnTwoNodes("""
                tasks:
                - bundle: {repo: HERE/repo, path: '{arch}'}
                - render: {path: etc/conf, text: "{{index}}{{#types.a}} {{role}}={{address}}{{/types.a}} {{env.LOLIGO_ROLES}}\\n"}
                - pexec: {b.0: [$TESTDIR/bundle/tool]}
                """);

        assertThat(job.status()).as(job.detail()).isEqualTo(Status.PASS);
        assertThat(bench.notes())
                .containsExactly("1 a.0=%1$s a.1=%1$s b.0"
                        .formatted(bench.store
                                .machines()
                                .of(job.run(), 1)
                                .get(0)
                                .ssh()
                                .host()));
        assertThatThrownBy(() -> bench.plan("{roles: [[a.0]], tasks: [render: {path: x, text: '{{adress}}'}]}"))
                .hasMessageContaining("adress");
    }

    @ParameterizedTest
    @CsvSource({"success, true, 1", "success, false, 0", "always, false, 1", "never, true, 0"})
    void theJobSaysWhenItIsCleanedUp(String policy, String command, int times) throws Exception {
        bench.runOnTwoNodes("cleanup: %s\ntasks: [cleanup: [exec: {a.0: [echo cleaned >>NOTES]}], exec: {a.0: ['%s']}]"
                .formatted(policy, command));

        assertThat(bench.notes()).hasSize(times);
    }

    /** With a stand-in for the client, which exits 0 whatever the test did. */
    @ParameterizedTest
    @CsvSource({"GOOD, PASS", "FAIL, FAIL"})
    void autotestsVerdictComesFromItsStatusFile(String outcome, Status status) throws Exception {
        bench.program(
                "autotest/client/bin/autotest",
                "#!/bin/sh\ncat $4 >>NOTES; r=$(dirname $0)/../results/${3#--tag=}; mkdir -p $r; echo 'END " + outcome
                        + "' >$r/status\n");

        assertThat(bench.runOnTwoNodes("tasks: [autotest: {source: HERE/autotest, b.0: [dbench]}]")
                        .status())
                .isEqualTo(status);
        assertThat(bench.notes().get(1)).contains("dbench", "mnt.0/client.0");
        assertThat(RunArchive.files(bench.archive()))
                .anyMatch(file -> file.endsWith("autotest/b.0.num0.dbench/status"));
    }

    @Test
    void autotestTakesItsTestsFromASecondSource() throws Exception {
        bench.program(
                "autotest/client/autotest-local",
                "#!/bin/sh\ncd $(dirname $0); ls tests >>NOTES; r=results/${3#--tag=}; mkdir -p $r; echo 'END GOOD' >$r/status\n");
        bench.program("tests/dbench/control", "");

        assertThat(bench.runOnTwoNodes("tasks: [autotest: {source: HERE/autotest, tests: HERE/tests, b.0: [dbench]}]")
                        .status())
                .isEqualTo(Status.PASS);
        assertThat(bench.notes()).containsExactly("dbench");
    }
}
