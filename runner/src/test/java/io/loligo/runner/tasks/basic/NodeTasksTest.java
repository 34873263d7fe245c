package io.loligo.runner.tasks.basic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.archive.Packer;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.StoredJob;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeTasksTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void commandsKnowTheAddressesAndTheVolumes() throws Exception {
        bench.runOnTwoNodes("""
            openstack: [volumes: {count: 2}]
            tasks: [exec: {a.0: ['test -f $LOLIGO_VOLUME_1', 'echo $LOLIGO_ADDRESS_B_0 $LOLIGO_VOLUME_1 >>NOTES; cat $LOLIGO_CLUSTER >>NOTES']}]
            """);

        Mapping cluster = YamlReader.parse(bench.notes().get(1), "json").asMapping("it");
        assertThat(bench.notes().get(0))
                .isEqualTo(cluster.mapping("roles").text("b.0").orElseThrow() + " "
                        + cluster.list("nodes")
                                .get(0)
                                .asMapping("it")
                                .texts("volumes")
                                .get(1));
    }

    @Test
    void sshKeysLetsNodesInAndLeavesWhatWasThere() throws Exception {
        assumeTrue(LocalProgram.isInstalled("ssh"));
        StoredJob job = bench.runOnTwoNodes("""
            tasks:
            - exec: {a.0: ['mkdir .ssh; echo mine >.ssh/id_rsa; printf "# no line end" >.ssh/config; cp -r .ssh before']}
            - sequential:
              - ssh_keys:
              - pexec: {a.0: ['ssh b.0 "echo \\$HOME" >>NOTES'], b.0: ['test -e .ssh/id_rsa', 'ssh a.1 test -d before']}
            - exec: {a.0: [diff -r before .ssh], b.0: ['echo $HOME >>NOTES', 'rmdir .ssh']}
            """);

        assertThat(job.detail() + job.output()).isEmpty();
        assertThat(bench.notes()).hasSize(2).containsOnly(bench.notes().get(0));
    }

    @Test
    void consolesAreSavedAndClocksLookedAt() throws Exception {
        bench.runOnTwoNodes(
                "tasks: [clock.check: ]\noverrides: {console_log: {hosts: [b], logfile_name: '{shortname}.txt'}}");

        assertThat(RunArchive.files(bench.archive().resolve("console_logs")))
                .singleElement()
                .asString()
                .endsWith("-1.txt");
        assertThat(bench.log().lines().filter(line -> line.contains("ms from this machine")))
                .hasSize(4);
    }

    @Test
    void aTarballIsUnpackedAndRemoved() throws Exception {
        bench.program("build/bin/tool", "#!/bin/sh\necho ran >>NOTES\n");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(bench.directory.resolve("tool.tgz")))) {
            Packer.pack(bench.directory.resolve("build"), out);
        }

        assertThat(bench.runOnTwoNodes(
                                "tasks: [install: {tarball: HERE/tool.tgz}, exec: {all-hosts: [$TESTDIR/binary/bin/tool]}]")
                        .detail())
                .isEmpty();
        assertThat(bench.notes()).containsExactly("ran", "ran");
    }

    @Test
    void anExecutableIsCleanedUpAfterAFailedSetUp() throws Exception {
        bench.program(
                "tasks/my-task",
                "#!/bin/sh\necho \"$1 $(grep -o '\"config\":{[^}]*}')\" >>NOTES\necho because\n[ $1 = cleanup ]\n");

        StoredJob job = bench.runOnTwoNodes("overrides: {my-task: {b: 2}}\ntasks: [my_task: {a: 1}]");

        assertThat(job)
                .extracting(StoredJob::status, StoredJob::detail, StoredJob::output)
                .containsExactly(Status.FAIL, "Task my-task failed in its setup with status 1", "because");
        assertThat(bench.notes())
                .containsExactly("setup \"config\":{\"a\":1,\"b\":2}", "cleanup \"config\":{\"a\":1,\"b\":2}");
    }

    @Test
    void ansibleRunsOnItsHostsAndAgainToCleanUp() throws Exception {
        assumeTrue(LocalProgram.isInstalled("ansible-playbook"));
        StoredJob job = bench.runOnTwoNodes("""
            tasks:
            - ansible:
                hosts: [b.0]
                vars: {word: hello}
                cleanup: true
                playbook:
                - {hosts: all, gather_facts: false, tasks: [shell: 'echo {{ word }} {{ loligo_roles[0] }} {{ cleanup | default(false) }} >>NOTES']}
            - ansible: {playbook: [{hosts: absent, tasks: []}]}
            """);

        assertThat(job.detail()).as(bench.log()).contains("match none of the job's nodes");
        assertThat(bench.notes()).containsExactly("hello b.0 False", "hello b.0 True");
        assertThat(bench.archive().resolve("ansible.log")).isNotEmptyFile();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        tasks: [reboot: ]                                        | 'reboot' restarts the machine, and on the local cloud
        tasks: [clock: ]                                         | 'clock' sets the time
        tasks: [install: {packages: [fio]}]                      | 'install' changes the packages
        tasks: [install.upgrade: {all: }]                        | 'install.upgrade' changes the packages
        kernel: {package: linux-image-rt}                        | 'kernel' replaces the kernel
        kernel: {branch: testing}                                | a kernel is looked up by 'branch' in shaman, but the site file has no shaman.endpoint
        kernel: {version: 6.1}                                   | does not look up a kernel by 'version'
        kernel: {hwe: true}                                      | 'kernel' replaces the kernel
        tasks: [install: {flavor: crimson}]                      | the flavor 'crimson' is a build of its own
        tasks: [install: {packges: [a]}]                         | Did you mean 'packages'?
        tasks: [mpi: {exec: 'true'}]                             | every client role, and the job has none
        kernel: {a.0: {file: absent.deb}}                        | there is no absent.deb
        tasks: [chef: ]                                          | replaced by 'ansible'
        tasks: [install: {packages: ['--purge']}]                | is not the name of a package
        tasks: [install: {branch: next}]                         | no shaman.endpoint
        tasks: [install: {pakages: [fio]}]                       | Did you mean 'packages'?
        tasks: [loop: {count: 1.5, body: [nop: ]}]               | must be a whole number
        tasks: [pexec: {clients: [id]}]                          | every client role, and the job has none
        tasks: [{nop: , timeout: soon}]                          | must be a length of time
        tasks: [workunit: {clients: {a.0: [x]}}]                 | no repository is known
        syslog: {ignorelist: ['(']}                              | must be a regular expression
        log-compress-min-size: large                             | must be a size
        """)
    void aMistakeIsRefusedBeforeAnyMachineIsMade(String job, String message) {
        assertThatThrownBy(() -> bench.plan("roles: [[a.0]]\n" + job))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("job.yaml:2", message);
    }
}
