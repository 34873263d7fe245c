package io.loligo.runner.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys and tasks for a user's own project: env, secrets, copy, script and reports. */
class ProjectKeysTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            tasks: [copy: {a: {missing: bin/x}}]          | missing
            tasks: [copy: {a: {HERE: ../x}}]              | a target is a path below $TESTDIR
            tasks: [copy: {c: {HERE: x}}]                 | 'c'
            tasks: [script: {a.0: ''}]                    | empty script
            env: {1X: a}                                  | does not start with a digit
            env: {TESTDIR: a}                             | is set by Loligo
            env: {A: [1]}                                 | the value of
            secrets: [UNSET]                              | the secret UNSET has no value
            secrets: [SHORT]                              | cannot be masked
            secrets: [OS_PASSWORD]                        | Loligo's own credentials
            secrets: {A: b}                               | lists only names
            reports: [../junit.xml]                       | starts below $TESTDIR/archive
            metrics: {ops: {better: more}}                | {better: higher}
            """)
    void aMistakeIsRefusedBeforeAnyMachineIsMade(String job, String message) {
        bench.variables.putAll(Map.of("SHORT", "ab", "OS_PASSWORD", "the cloud's"));
        assertThatThrownBy(() -> bench.plan("roles: [[a.0]]\n" + job))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("job.yaml:2", message);
    }

    @Test
    void copiesKeepTheirModesAndVariablesStayText() throws Exception {
        bench.program("build/bin/tool", "#!/bin/sh\necho \"$LOLIGO_ROLE $TEXT $VERSION\" >>NOTES");
        Files.setPosixFilePermissions(
                Files.writeString(bench.directory.resolve("build/a key"), ""),
                PosixFilePermissions.fromString("rw-------"));
        StoredJob job = bench.runOnTwoNodes("""
                env: {TEXT: "$(false) 'x'", VERSION: 3.10}
                tasks:
                - copy: {all: {HERE/build: opt/app}, b.0: {HERE/build/a key: etc/}}
                - script: {b: 'opt/app/bin/tool; stat -c %a "opt/app/a key" "etc/a key" opt/app/bin/tool >>NOTES'}
                """);
        assertThat(job.detail()).isEmpty();
        assertThat(bench.notes()).containsExactly("b.0 $(false) 'x' 3.10", "600", "600", "755");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            printf "1..2\\nok a\\nnot ok b\\n" >archive/r.tap        | FAIL | 1 test case failed: b | 1 failed, 1 passed
            printf "1..1\\nnot ok b\\n" >archive/r.tap; exit 1       | FAIL | 1 test case failed: b | 1 failed
            printf "1..2\\nok a\\n" >archive/r.tap                   | FAIL | is cut short          | 1 passed
            printf "1..0\\n" >archive/r.tap                          | FAIL | no test case          | ``
            true                                                     | FAIL | *.tap is missing      | ``
            echo $UNSET                                              | FAIL | with status 1         | ``
            printf "1..1\\nok a\\n" >archive/r.tap                   | PASS | ``                    | 1 passed
            """)
    void onlyAWholeReportWithoutFailuresIsAPass(String script, Status status, String reason, String cases)
            throws Exception {
        bench.run(
                "{roles: [[a.0]], reports: '*.tap', archive-on-error: true, tasks: [script: {a.0: '" + script + "'}]}");
        assertThat(bench.job(1).status()).isEqualTo(status);
        assertThat(bench.job(1).detail()).contains(reason);
        assertThat(Findings.Counts.of(bench.store.jobs().cases(bench.job(1)).all())
                        .text())
                .isEqualTo(cases);
    }

    @Test
    void aNewKeyOrTaskTakesNoNameFromAUser() throws Exception {
        bench.program("tasks/script", "#!/bin/sh\necho own $1 >>NOTES");
        bench.run("{roles: [[a.0]], env: [exec: {a.0: [echo group >>NOTES]}], tasks: [sequential: [env], script: ]}");
        assertThat(bench.notes()).containsExactly("group", "own setup", "own cleanup");
    }

    @Test
    void eachScriptOfAWorkunitIsACase() throws Exception {
        bench.program("qa/workunits/set/a.sh", "#!/bin/sh");
        bench.program("qa/workunits/set/b.sh", "#!/bin/sh\necho FAILED to mount; exit 2");
        bench.run("{roles: [[client.0]], suite_path: HERE/qa, tasks: [workunit: {clients: {client.0: [set]}}]}");
        assertThat(bench.store.jobs().cases(bench.job(1)).all())
                .map(each -> each.name() + " " + each.status())
                .containsExactly("set/b.sh FAIL", "set/a.sh PASS");
        assertThat(bench.job(1).tellingLines()).map(Findings.Line::text).containsExactly("FAILED to mount");
    }
}
