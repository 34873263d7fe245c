package io.loligo.runner.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.runner.Workbench;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void everyProblemIsListedAtOnceWithItsLineAndNearMiss() {
        assertThatThrownBy(() -> bench.plan("""
        roles: [[client.0]]
        tasks:
        - exce: {client.0: [true]}
        - exec: {client.1: [true]}
        - sequential:
          - sleep: {durration: 1}
          - wrkload
        workload: {nop: }
        """, "{task: [nop: ]}"))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(
                        "5 problems",
                        "job.yaml:3: there is no task 'exce'. Did you mean 'exec'?",
                        "job.yaml:4: no node has the role 'client.1'. Did you mean 'client.0'?",
                        "job.yaml:6",
                        "'duration'?",
                        "job.yaml:7",
                        "'workload'?",
                        "'tasks'?");
    }

    @Test
    void aReferenceThatLeadsBackToItselfIsRefused() {
        assertThatThrownBy(() -> bench.plan("{tasks: [sequential: [a]], a: {sequential: [a]}}"))
                .hasMessageContaining("leads back to itself");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    tasks: [exec: {client.0: }]                                   | 'client.0' has no commands
    tasks: [pexec: {all: ['']}]                                   | 'all' has no commands
    tasks: [parallel: , nop: ]                                    | 'parallel' has no tasks
    tasks: [full_sequential: []]                                  | 'full_sequential' has no tasks
    tasks: [nop: ], exec: {client.0: [false]}                     | 'exec' is a task, but it stands at the top level
    tasks: [workunit: {clients: {client.0: [good.sh], all: }}]    | 'all' has no workunits
    tasks: [workunit: {clients: {client.0: [some]}}]              | bad.sh is not executable
    """)
    void whatWouldRunNothingGetsAWarning(String keys, String warning) throws Exception {
        bench.program("workunits/good.sh", "#!/bin/sh\n");
        bench.program("workunits/some/good.sh", "#!/bin/sh\n");
        Files.writeString(bench.directory.resolve("workunits/some/bad.sh"), "#!/bin/sh\n");
        Files.writeString(bench.directory.resolve("workunits/some/data.txt"), "no script");

        bench.plan("{roles: [[client.0]], suite_path: HERE, " + keys + "}");

        assertThat(bench.warnings)
                .singleElement()
                .asString()
                .startsWith("job.yaml:1: ")
                .contains(warning);
    }
}
