package io.loligo.runner.tasks.workunit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.provisioner.system.LocalProgram;
import io.loligo.runner.Workbench;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WorkunitTest {
    private static final String JOB = "roles: [[client.0], [backup.client.1]]\nsuite_path: HERE/suite\ntasks:\n";

    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void namedRolesGoFirstAndNothingIsLeft() throws Exception {
        bench.program(
                "suite/qa/workunits/dir/a.sh",
                "#!/bin/sh\necho \"a $CEPH_ID $CEPH_ARGS ${PWD#$TESTDIR/} $(ls)\" >>NOTES; touch junk\n");
        bench.program("suite/qa/workunits/dir/b.sh", "#!/bin/sh\necho \"b $(ls)\" >>NOTES\n");
        bench.program("suite/qa/workunits/say", "#!/bin/sh\necho \"$1|$2|$WORD\" >>NOTES\n");

        bench.run(JOB + """
            - workunit:
                clients: {all: ['say "two words" $(id)'], backup.client.1: [dir]}
            overrides: {workunit: {env: {WORD: 'it''s; $HOME'}}}
            """);

        assertThat(bench.job(1).detail()).isEmpty();
        assertThat(bench.notes())
                .containsExactly(
                        "a 1 --cluster=backup mnt.backup.1/client.1/tmp ",
                        "b ",
                        "two words|$(id)|it's; $HOME",
                        "two words|$(id)|it's; $HOME");
    }

    @Test
    void unitTestScanIsForTheTaskAndNamesTheTestThatFailed() throws Exception {
        bench.program("suite/workunits/gtest.sh", """
                #!/bin/sh
                echo "$*" >>NOTES
                echo '<t><testcase classname="A" name="ok"/><testcase classname="A" name="b"><failure message="1 != 2"/></testcase><cut' >$TESTDIR/archive/gtest_xml_report-a.xml
                exit 1
                """);

        bench.run(JOB + "- workunit: {clients: {client.0: [gtest.sh unit_test_scan --fast]}}");

        assertThat(bench.notes()).containsExactly("--fast");
        assertThat(bench.job(1).detail())
                .matches("Unit test failed \\(workunit test gtest.sh\\) on \\S+ with status 1: 'A.b: 1 != 2'");
    }

    @Test
    void aScriptThatOutlastsItsTimeoutFailsWith124() throws Exception {
        bench.program("suite/workunits/slow.sh", "#!/bin/sh\nsleep 600\n");

        bench.run(JOB + "- workunit: {clients: {client.0: [slow.sh]}, timeout: 0.1}");

        assertThat(bench.job(1).detail())
                .matches("Command failed \\(workunit test slow.sh\\) on \\S+ with status 124: .*");
        assertThat(bench.log()).contains("The job left mnt.0 in");
    }

    @Test
    void aBranchComesFromGitAndIsBuiltFirst() throws Exception {
        assumeTrue(LocalProgram.isInstalled("make"));
        bench.program(
                "repo/qa/workunits/Makefile", "built:\n\techo 'echo $$CEPH_REF >>NOTES' >built; chmod +x built\n");
        assertThat(new ProcessBuilder(
                                "sh",
                                "-c",
                                "git init -qb next && git add . && git -c user.name=test -c user.email=test@example.org commit -qm one")
                        .directory(bench.directory.resolve("repo").toFile())
                        .start()
                        .waitFor())
                .isZero();

        bench.run(
                JOB
                        + "- workunit: {clients: {client.0: [built, absent]}, branch: next}\nsuite_repo: HERE/repo\noverrides: {workunit: {sha1: dropped}}");

        assertThat(bench.notes()).containsExactly("next");
        assertThat(bench.job(1).detail()).isEqualTo("Spec did not match any workunits: 'absent'");
    }

    @Test
    void aSlipIsFoundBeforeAnyMachineIsMade() throws Exception {
        bench.program("suite/workunits/smoke.sh", "");

        assertThatThrownBy(() -> bench.plan(JOB + "- workunit: {clients: {all: [smoek.sh]}}"))
                .hasMessageContaining("Did you mean 'smoke.sh'?");
    }
}
