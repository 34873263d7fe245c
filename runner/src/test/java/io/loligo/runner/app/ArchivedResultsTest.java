package io.loligo.runner.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.provisioner.system.FileTrees;
import io.loligo.runner.Workbench;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.Pruning;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A run's archive tells the same story as its store, and no later command changes that story. */
class ArchivedResultsTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    private AppUser ann;

    @BeforeEach
    void makeUser() throws IOException {
        ann = new AppUser(bench.directory.resolve("ann"), bench.directory.resolve("cloud"), "loligo");
    }

    private String importedTally() {
        ArchivedRun.read(ann.home.resolve("archive/run")).importInto(bench.store);
        return bench.store.runs().find("run").tally();
    }

    @Test
    void jobsThatNeverRanStayDeadInAnImport() throws Exception {
        for (String job : List.of("{description: killed, tasks: [nop: ]}", "{tasks: [nop: ]}", "{tasks: [nop: ]}")) {
            ann.queue("run", job);
        }
        Store store = ann.workspace.store();
        new KillJobs(store).run(new KillJobs.Request(store.runs().find("run"), List.of(1), false, "bob"));
        ann.work();

        assertThat(importedTally()).isEqualTo("2 pass, 1 dead");
        assertThat(bench.store.jobs().of("run").get(0))
                .extracting(StoredJob::description, StoredJob::detail)
                .containsExactly("killed", "killed by bob before it started");

        FileTrees.delete(ann.home.resolve("archive/run/3"));
        assertThat(importedTally()).isEqualTo("1 pass, 2 dead");
        new Pruning(0, -1, -1, -1, false).run(ann.home.resolve("archive"), line -> {});
        assertThat(importedTally()).isEqualTo("2 dead");
    }

    @Test
    void aJobThatAJarCannotPlanEndsAloneOnAWorker() throws Exception {
        ann.write("suite/tasks/own", "#!/bin/sh\n").toFile().setExecutable(true);
        ann.queue("run", "{suite_path: %s/suite, tasks: [own: ]}".formatted(ann.home));
        ann.queue("run", "{roles: [[a.0]], tasks: [nop: ]}");
        ann.write("suite/tasks/damaged.jar", "no jar");

        assertThat(ann.work()).isEqualTo(Outcome.FAILED);

        assertThat(importedTally()).isEqualTo("1 pass, 1 dead");
        assertThat(ann.home.resolve("archive/run/1/teuthology.log")).content().contains("is not a whole jar");
        assertThat(bench.cloud.isEmpty()).isTrue();
    }

    @Test
    void runningASavedConfigLeavesItsResultsWhereTheyAre() throws Exception {
        ann.run(ann.write("job.yaml", "tasks: [nop: ]"), "run", Keep.NONE);
        Path first = ann.home.resolve("archive/run/1");
        List<Path> files = RunArchive.files(first);

        assertThat(ann.run(first.resolve("config.yaml"), "run", Keep.NONE)).isEqualTo(Outcome.PASSED);

        assertThat(RunArchive.files(first)).isEqualTo(files);
        assertThat(ann.home.resolve("archive/run.2/1/summary.yaml")).exists();
    }
}
