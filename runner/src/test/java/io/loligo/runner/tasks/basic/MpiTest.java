package io.loligo.runner.tasks.basic;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Workbench;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MpiTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void mpiexecStartsOnTheFirstRoleWithOneProcessForEach() throws Exception {
        bench.program(
                "mpiexec",
                "#!/bin/sh\necho \"$LOLIGO_ROLES: $*\" | sed \"s#$TESTDIR#DIR#g; s/$LOLIGO_ADDRESS,/own,/; s/,$LOLIGO_ADDRESS_A_0 /,a /\" >>NOTES");

        StoredJob job = bench.runOnTwoNodes("""
                tasks:
                - pexec: {b.0: ['cp HERE/mpiexec "${PATH%%:*}"']}
                - mpi: {nodes: [b.0, a.1], exec: $TESTDIR/ior -o $TESTDIR/file, workdir: $TESTDIR/mnt}
                """);

        assertThat(job.detail()).isEmpty();
        assertThat(bench.notes()).containsExactly("b.0: -host own,a -n 2 -wdir DIR/mnt DIR/ior -o DIR/file");
    }
}
