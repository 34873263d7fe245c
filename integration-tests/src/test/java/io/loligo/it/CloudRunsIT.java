package io.loligo.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.provisioner.RunMark;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whole runs on a cloud that misbehaves, or that others use too. */
class CloudRunsIT {
    @RegisterExtension
    final User user = new User();

    private TestCloud cloud;

    @BeforeEach
    void startCloud() throws IOException {
        cloud = new TestCloud(user);
    }

    @AfterEach
    void stopCloud() throws IOException {
        cloud.close();
    }

    private void writeGatedSuite() throws IOException {
        for (String job : List.of("a", "b", "c")) {
            user.write(
                    "suite/" + job + ".yaml",
                    "{roles: [[a.0]], tasks: [exec: {a.0: ['echo %2$s >>%1$s/notes; until [ %2$s = a -o -e %1$s/gate ]; do sleep 0.1; done']}]}"
                            .formatted(user.home, job));
        }
    }

    private void awaitNotes(String... notes) {
        await().atMost(user.timeout)
                .untilAsserted(() -> assertThat(user.home.resolve("notes")).hasContent(String.join("\n", notes)));
    }

    @Test
    void withOneCallInFiveFailingThirtyJobsPassAndNothingLeaks() throws Exception {
        user.timeout = Duration.ofMinutes(5);
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], openstack: [volumes: {count: 1}], tasks: [exec: {a.0: ['test -e $LOLIGO_VOLUME_0']}]}");
        Random random = new Random(5);
        cloud.fault = request ->
                random.nextInt(5) > 0 ? TestCloud.Fault.NONE : TestCloud.Fault.values()[2 + random.nextInt(5)];

        assertThat(user.call("openstack --suite suite --num 30 --keep none")
                        .exited(0)
                        .out())
                .contains("30 pass");

        assertThat(cloud.faults.get()).isGreaterThan(cloud.requests.size() / 8);
        assertThat(cloud.userData).as("one server a job").hasSize(30);
        assertThat(cloud.inventory().of(any -> true)).isEmpty();
    }

    @Test
    void aCloudThatFailsEveryBootStopsTheRunEarly() throws Exception {
        cloud.fault = request -> request.matches("POST.*/servers") ? TestCloud.Fault.REFUSE : TestCloud.Fault.NONE;

        User.Result run = user.call("openstack --suite dummy --num 40 --simultaneous-jobs 2")
                .exited(3);

        assertThat(run.err()).contains("boots in a row failed");
        assertThat(run.out()).contains("40 dead", "--resume");
        assertThat(cloud.faults.get()).isLessThan(10);
    }

    @Test
    void aSingleJobSaysThatItWaitsForQuota() throws Exception {
        writeGatedSuite();
        user.write(
                "large.yaml",
                "{roles: "
                        + IntStream.range(0, 20)
                                .mapToObj(node -> "[n." + node + "]")
                                .toList() + ", tasks: [nop: ]}");
        User.Running holder = user.startCall("run suite/b.yaml --cloud test --keep none");
        awaitNotes("b");

        User.Running waiting = user.startCall("run large.yaml --cloud test --cluster other --keep none");

        waiting.awaitErr("Waiting for quota");
        waiting.process().destroy();
        waiting.finish();
        user.write("gate", "");
        holder.finish().exited(0);
    }

    @Test
    void aLiveRunIsSparedAndAKilledOneResumed() throws Exception {
        writeGatedSuite();
        String pid = user.loligo("openstack --suite suite --simultaneous-jobs 1 --keep none --detach --no-page")
                .exited(0)
                .find("process (\\d+)");
        ProcessHandle process = ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
        try {
            awaitNotes("a", "b");
            assertThat(user.call("openstack --teardown").exited(2).err()).contains("is still going", "--force");
            assertThat(cloud.inventory().of(job -> job.job().equals("2"))).isNotEmpty();
        } finally {
            process.destroyForcibly();
        }
        user.write("gate", "");
        await().until(() -> process.info().command().isEmpty());

        assertThat(user.call("openstack --resume").exited(0).out()).contains("3 pass");

        awaitNotes("a", "b", "b", "c");
        assertThat(cloud.inventory().of(any -> true)).isEmpty();
        assertThat(user.call("openstack --resume").exited(2).err()).contains("nothing to resume");
    }

    @Test
    void aTeardownCanBeNarrowedAndExpiredMachinesGo() throws Exception {
        String lasting = user.call("openstack --suite dummy --keep-for 4h")
                .exited(0)
                .archive()
                .getFileName()
                .toString();
        user.call("openstack --suite dummy --keep-for 0").exited(0);
        assertThat(user.call("openstack --suite dummy --keep-for 0").exited(0).err())
                .contains("Deleted what had expired: server");

        assertThat(user.call("openstack --teardown --dry-run")
                        .exited(0)
                        .out()
                        .lines()
                        .filter(line -> line.startsWith("Would delete")))
                .hasSize(4);
        user.call("openstack --teardown --expired").exited(0);
        assertThat(cloud.inventory().runs()).map(RunMark::name).containsExactly(lasting);
        user.call("openstack --teardown --run " + lasting).exited(0);
        assertThat(cloud.inventory().runs()).isEmpty();
    }

    @Test
    void thePlanAndTheDoctorCreateNothing() throws Exception {
        user.write("extra.yaml", "tasks: [thrashosds: ]");

        assertThat(user.call("openstack --suite smoke --num 5 --dry-run extra.yaml")
                        .exited(2)
                        .out())
                .contains(
                        "20 jobs:",
                        "x local.",
                        "limited by the 20 free instances",
                        "Missing tasks: thrashosds (20 jobs)",
                        "Machine-hours: unknown");
        assertThat(user.call("doctor").exited(0).out()).contains("ok    quota", "ok    network");
        assertThat(user.call("doctor --image locl").exited(3).out())
                .containsPattern("FAIL +image .*Did you mean 'local'");
        assertThat(cloud.requests).noneMatch(request -> request.matches("(POST|PUT) (?!/identity).*"));

        user.call("openstack --suite dummy").exited(0);
        assertThat(user.call("openstack --suite dummy --dry-run").exited(0).out())
                .contains("from earlier runs of 1 of the jobs");
    }

    @Test
    void noCredentialIsLeftAnywhere() throws Exception {
        user.variables.put("OS_CLOUD", "test");
        user.variables.put("OS_PASSWORD", cloud.password());
        user.write("suite/a.yaml", "{roles: [[a.0]], tasks: [dump: , exec: {a.0: ['env; false']}]}");
        user.write("suite/tasks/dump", "#!/bin/sh\nenv; cat\n").toFile().setExecutable(true);

        User.Result run =
                user.loligo("openstack --suite suite --upload --verbose").exited(1);

        String page = run.find("Page: +(.*)");
        List<String> places = new ArrayList<>(cloud.userData);
        places.addAll(List.of(
                run.out(),
                run.err(),
                User.open(page).body(),
                User.open(page + "/jobs/1").body(),
                User.open(page + "/jobs/1/files/teuthology.log").body()));
        for (Path file : RunArchive.files(user.home.resolve("state"))) {
            places.add(Files.readString(user.home.resolve("state").resolve(file), ISO_8859_1));
        }
        assertThat(String.join("\n", places))
                .contains("LOLIGO_SSH_CONFIG=", "servers/detail", "#cloud-config", "SQLite")
                .doesNotContain(cloud.password())
                .doesNotContain(cloud.tokens);
    }
}
