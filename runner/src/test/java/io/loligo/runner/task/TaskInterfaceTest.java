package io.loligo.runner.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a third party's task can do through the interface alone. */
class TaskInterfaceTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    private StoredJob run(Step step) throws Exception {
        bench.tasks.add(new SimpleTask("own", "", (config, plan) -> step));
        return bench.runOnTwoNodes("tasks: [own: ]");
    }

    private void passes(Step step) throws Exception {
        StoredJob job = run(step);
        assertThat(job.status()).as(job.detail()).isEqualTo(Status.PASS);
    }

    @Test
    void aCommandGivesItsStatusAndBothOutputsAndCanHaveATimeLimit() throws Exception {
        passes(context -> {
            Node node = context.nodes().get(0);
            assertThat(node.execute(Command.script("cat; echo err >&2; exit 3").reading("in")))
                    .isEqualTo(new Node.Result(new Exit.Status(3), "in", "err\n"));
            assertThatThrownBy(() -> node.run(Command.script("sleep 600").timeout(Duration.ofMillis(100))))
                    .isInstanceOf(TaskFailure.class)
                    .hasMessageStartingWith("Command timed out after");
            assertThat(node.system().arch())
                    .isEqualTo(node.output(Command.of("uname", "-m")).strip());
            assertThat(node.names()).contains(node.name(), "a.1");
        });
    }

    @Test
    void filesAndDirectoriesGoToANodeAndComeBackByteForByte() throws Exception {
        byte[] bytes = {0, (byte) 0xff, '\n'};
        bench.program("tree/bin/tool", "#!/bin/sh\n");
        Path data = Files.write(bench.directory.resolve("tree/da ta"), bytes);

        passes(context -> {
            Node node = context.nodes().get(0);
            node.put(bench.directory.resolve("tree"), "copy/of tree");
            node.put(bench.directory.resolve("tree/bin/tool"), "alone/-tool");
            node.run(Command.script("'copy/of tree/bin/tool' && alone/-tool"));
            node.get("copy/of tree/da ta", context.archive().resolve("back"));
        });

        assertThat(bench.archive().resolve("back")).hasSameBinaryContentAs(data);
    }

    @Test
    void anAttemptThatFailsIsUnwoundAndIsNotTheJobsFailure() throws Exception {
        List<String> seen = new ArrayList<>();

        passes(context -> context.attempt(List.of(inner -> {
                    inner.onUnwind(() -> seen.add("unwound"));
                    inner.run(List.of(innermost -> innermost.nodes().get(0).run(Command.script("exit 7"))));
                }))
                .ifPresent(failure -> seen.add(failure.getMessage().replaceAll(".*with ", ""))));

        assertThat(seen).containsExactly("unwound", "status 7: 'exit 7'");
    }

    @Test
    void brokenInfrastructureEndsEvenAnAttemptAndTheJobIsTriedAgain() throws Exception {
        bench.retries = 1;

        StoredJob job = run(context -> context.attempt(List.of(inner -> {
            throw new InfrastructureFailure("the mirror is down");
        })));

        assertThat(job.status()).isEqualTo(Status.DEAD);
        assertThat(job.earlier()).containsExactly("the mirror is down");
    }

    @Test
    void aWaitThatIsInVainFailsTheJob() throws Exception {
        assertThat(run(context -> context.await("the sun", Duration.ofMillis(1), () -> false))
                        .detail())
                .endsWith("in vain for the sun");
    }
}
