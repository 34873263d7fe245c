package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.Home;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Reuse on the local cloud. {@link RealReuseIT} has the residue that only a whole machine can show. */
class ReuseIT {
    private static final String SUITE = "openstack --suite suite --no-page ";
    private static final String REUSE = SUITE + "--reuse ";

    @RegisterExtension
    final User user = new User();

    private TestCloud cloud(int quota) throws Exception {
        return new TestCloud(user, new LocalCloud.Settings(quota, -1, -1, -1, -1, Duration.ZERO));
    }

    private void job(String name, int nodes, String keys, String script) throws IOException {
        user.write(
                "suite/" + name + ".yaml",
                "roles: "
                        + IntStream.range(0, nodes)
                                .mapToObj(node -> "[n." + node + "]")
                                .toList() + "\n" + keys + "\ntasks:\n- script:\n    all: |\n" + script.indent(6));
    }

    @Test
    void theNextJobAndTheNextRunFindNoResidue() throws Exception {
        user.variables.put("TOKEN", "s3cret-of-the-first-job");
        String keys = "openstack: [volumes: {count: 1, size: 1}]\nsecrets: [TOKEN]";
        String script = """
                [ -z "$(find ~ "$TMPDIR" -name 'left*')" ]
                [ "$(ls -A)" = "$(printf 'archive\\ncluster.json')" ]
                cmp -n 2000000 "$LOLIGO_VOLUME_0" /dev/zero
                [ "$(stat -L -c %%s "$LOLIGO_VOLUME_0")" = 1073741824 ]
                for pid in $(cat %1$s 2>/dev/null); do [ -z "$(tr -d '\\0' 2>/dev/null </proc/$pid/cmdline)" ]; done
                setsid -f sh -c 'cd /; echo $$ >>%1$s; exec sleep 600' </dev/null &>/dev/null
                env -i setsid -f sh -c 'echo $$ >>%1$s; exec sleep 600' </dev/null &>/dev/null
                echo "$TOKEN" | tee ~/.left-secret ~/left "$TMPDIR/left" left | dd of="$LOLIGO_VOLUME_0" bs=1M seek=1 conv=notrunc
                mkdir -m 0 ~/left-locked
                """.formatted(user.home.resolve("pids"));
        job("a", 1, keys, script);
        job("b", 1, keys, script);
        try (TestCloud cloud = cloud(1)) {
            User.Result first = user.call(REUSE).exited(0);
            assertThat(first.out())
                    .containsPattern("idle: 1 machine, .* until \\d{4}-")
                    .containsPattern("Machine-hours: .*boot .*work .*idle ");
            assertThat(user.timers()).hasSize(1);

            user.variables.put("LOLIGO_HOME", user.home + "/another-home");
            Path second = user.call(REUSE + "--keep none --key-filename " + keyOfFirstHome())
                    .exited(0)
                    .archive();

            String run = first.archive().getFileName().toString();
            assertThat(second.resolve("1/summary.yaml")).content().contains("served_before", run + "/1", run + "/2");
            assertThat(cloud.boots()).isEqualTo(1);
            assertThat(cloud.local.isEmpty()).isTrue();
        }
    }

    private Path keyOfFirstHome() throws IOException {
        return new Home(user.home.resolve("state")).key();
    }

    @Test
    void jobsOfDifferentSizesShareMachinesAndIdleOnesGiveWay() throws Exception {
        for (int nodes : List.of(1, 2, 3)) {
            job("small" + nodes, nodes, "", "true");
            job("volumes" + nodes, nodes, "openstack: [volumes: {count: 1}]", "test -e \"$LOLIGO_VOLUME_0\"");
        }
        job("unique", 1, "reuse: false", "true");
        try (TestCloud cloud = cloud(3)) {
            Path archive = user.call(REUSE + "--teardown").exited(0).archive();

            assertThat(cloud.boots()).isEqualTo(3 + 3 + 1);
            assertThat(archive.resolve("4/summary.yaml"))
                    .content()
                    .contains("unique")
                    .doesNotContain("served_before");
            assertThat(cloud.local.isEmpty()).isTrue();
        }
    }

    @Test
    void aFailureCanBeLookedAtAndItsEditRunsOnTheSameMachine() throws Exception {
        job("a", 1, "", "true");
        job("b", 1, "env: {COLOUR: dark red}", "echo half >evidence; false");
        try (TestCloud cloud = cloud(5)) {
            User.Result failed = user.call(REUSE + "--simultaneous-jobs 1 --env SIZE=7 --keep failed")
                    .exited(1);
            String run = failed.archive().getFileName().toString();
            assertThat(failed.out()).contains("It ran on 1 reused machine, after " + run + "/1");
            assertThat(user.start(List.of(
                                    Installation.launcher(),
                                    "ssh",
                                    run,
                                    "2",
                                    "n.0",
                                    "--",
                                    "cat evidence; echo \"$COLOUR $SIZE $LOLIGO_ROLES\""))
                            .finish()
                            .exited(0)
                            .out())
                    .isEqualTo("half\ndark red 7 n.0\n");
            assertThat(user.call("ssh " + run + " 1 n.0").exited(2).err()).contains("gone on to another job");

            job("b", 1, "", "test ! -e evidence; test $SIZE = 7");
            user.call("openstack --rerun " + run).exited(1);
            assertThat(cloud.boots()).isEqualTo(2);

            Path fixed = user.call("openstack --rerun " + run + " --edited --reuse --teardown")
                    .exited(0)
                    .archive();
            assertThat(fixed.resolve("1/summary.yaml")).content().contains(run + "/2");
            assertThat(cloud.boots()).isEqualTo(2);
            assertThat(cloud.local.isEmpty()).isTrue();

            assertThat(user.call(REUSE + "--dry-run").exited(0).out())
                    .containsPattern("Machine-hours: about .*boot .*work .*idle ");
            Files.delete(user.home.resolve("suite/b.yaml"));
            assertThat(user.call("openstack --rerun " + run + " --edited")
                            .exited(2)
                            .err())
                    .contains("no longer has the job suite/b");
        }
    }

    @Test
    void aKeptMachineStaysAsItIsIfTheRerunGetsNoSecurityGroup() throws Exception {
        job("a", 1, "", "echo half >evidence; false");
        try (TestCloud cloud = cloud(1)) {
            user.call(REUSE).exited(1);
            cloud.fault = request ->
                    request.matches("POST \\S+/security-groups") ? TestCloud.Fault.REFUSE : TestCloud.Fault.NONE;

            assertThat(user.call("openstack --rerun latest --edited --reuse --retries 0")
                            .exit())
                    .isNotZero();

            assertThat(cloud.faults).hasPositiveValue();
            assertThat(RunArchive.files(user.home.resolve("cloud")))
                    .anyMatch(file -> file.endsWith("cephtest/evidence"));
        }
    }

    /** The first run's process is this JVM, which lives on as a worker would. */
    @Test
    void oneTeardownDeletesAMachineWhoseClaimWasKilledBeforeItsVolumeMoved() throws Exception {
        job("a", 1, "openstack: [volumes: {count: 1}]", "true");
        try (TestCloud cloud = cloud(1)) {
            user.call(REUSE).exited(0);
            cloud.fault = request -> request.matches("PUT \\S+/volumes/\\S+/metadata")
                    ? TestCloud.Fault.UNAVAILABLE
                    : TestCloud.Fault.NONE;
            User.Running claiming = user.start(REUSE.strip());
            await().atMost(user.timeout).until(() -> cloud.faults.get() > 0);
            claiming.process().destroyForcibly().waitFor();

            user.call("openstack --teardown").exited(0);

            assertThat(cloud.inventory().of(any -> true)).isEmpty();
        }
    }

    @Test
    void twoRunsThatStartTogetherNeverShareAMachine() throws Exception {
        job(
                "a",
                2,
                "",
                "mkdir %1$s/$LOLIGO_NODE; sleep 0.3; rmdir %1$s/$LOLIGO_NODE"
                        .formatted(Files.createDirectory(user.home.resolve("in-use"))));
        try (TestCloud cloud = cloud(4)) {
            user.call(REUSE + "--num 2").exited(0);
            List<User.Running> runs =
                    List.of(user.start(REUSE + "--num 3 --retries 0"), user.start(REUSE + "--num 3 --retries 0"));
            for (User.Running run : runs) {
                run.finish().exited(0);
            }
            user.call("openstack --teardown").exited(0);

            assertThat(cloud.local.isEmpty()).isTrue();
            await().atMost(user.timeout).until(() -> user.timers().isEmpty());
        }
    }

    @Test
    void idleMachinesAreDeletedWhenTheirTimeIsUp() throws Exception {
        user.write(".teuthology.yaml", "{reuse: true, idle_time: 15s}");
        job("a", 1, "", "true");
        try (TestCloud cloud = cloud(1)) {
            assertThat(user.loligo(SUITE).exited(0).out()).contains("idle: 1 machine");

            await().atMost(user.timeout)
                    .until(() -> cloud.local.isEmpty() && user.timers().isEmpty());
        }
    }

    @Test
    void aPausedJobKeepsItsDaemonsUntilItIsReleased() throws Exception {
        Path pid = user.home.resolve("pid");
        user.write(
                "job.yaml",
                "{roles: [[n.0]], tasks: [daemon: {n.0: 'echo $$ >%1$s; exec sleep 600'}, exec: {n.0: ['until [ -s %1$s ]; do sleep 0.1; done; false']}]}"
                        .formatted(pid));
        user.serveLocalCloud();
        User.Running run = user.startCall("run --cloud local --keep none --quiet --pause-on-failure job.yaml");
        run.awaitErr("loligo release");
        ProcessHandle daemon =
                ProcessHandle.of(Long.parseLong(Files.readString(pid).strip())).orElseThrow();

        await().atMost(user.timeout)
                .until(() -> user.call("results latest --json").out().contains("paused after a failure"));
        assertThat(daemon.isAlive()).isTrue();
        user.call("release latest").exited(0);

        run.finish().exited(1);
        assertThat(daemon.info().command()).isEmpty();
        user.call("release latest").exited(2);
        user.call("run --cloud local --keep none --pause-on-failure 0.1s job.yaml")
                .exited(1);
    }
}
