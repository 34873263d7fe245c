package io.loligo.runner.plan;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.runner.Workbench;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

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
}
