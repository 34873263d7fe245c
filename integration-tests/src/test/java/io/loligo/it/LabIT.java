package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetupTest;
import io.loligo.runner.store.TestDatabase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;

/** Locks and the queue, against real OpenSSH servers. */
class LabIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void machinesAreLockedUsedNukedAndUnlocked() throws Exception {
        try (TestLab lab = new TestLab(user, 3, "")) {
            user.write("job.yaml", """
                    roles: [[a.0], [b.0], [c.0]]
                    tasks:
                    - pexec: {c.0: ['setsid sleep 600 </dev/null >/dev/null 2>&1 & echo $! >%s/pid', touch $TESTDIR/left]}
                    """.formatted(user.home));
            Process stranger = user.start(List.of("sleep", "600")).process();

            assertThat(user.call("lock --lock-many 3").exited(0).out())
                    .contains(
                            OpenSshServer.LOGIN + "@127.0.0.1:",
                            lab.servers.get(2).hostKey());
            user.call("lock --lock-many 1 -m small --owner bob").exited(1);
            user.write("t.yaml", user.call("lock --list-targets").exited(0).out());
            assertThat(user.call("run t.yaml job.yaml --owner bob").exited(2).err())
                    .contains("is locked by tester@");
            assertThat(user.call("run t.yaml job.yaml").exited(1).out()).contains("The job left left");
            assertThat(user.call("nuke -t t.yaml --owner bob").exited(1).err()).contains("not by bob");
            String pid = Files.readString(user.home.resolve("pid")).strip();
            assertThat(user.call("nuke -t t.yaml").exited(0).out())
                    .contains("the process " + pid + " (sleep)", "/cephtest", "nothing was left");
            user.call("lock --unlock -t t.yaml").exited(0);

            assertThat(ProcessHandle.of(Long.parseLong(pid))
                            .flatMap(process -> process.info().command()))
                    .isEmpty();
            assertThat(stranger.isAlive()).isTrue();
            assertThat(lab.servers)
                    .allSatisfy(server ->
                            assertThat(server.directory.resolve("cephtest")).doesNotExist());
            assertThat(user.call("lock --summary").out()).containsPattern("small +3 +3  \\(free\\)");
        }
    }

    @Test
    void aFailedJobKeepsItsLockAndABlockedOneWaitsForIt() throws Exception {
        try (TestLab lab = new TestLab(user, 1, "")) {
            user.write("bad.yaml", "{roles: [[a.0]], tasks: [pexec: {a.0: ['false']}]}");
            user.write("good.yaml", "{roles: [[a.0]], tasks: [nop: ]}");

            String nuke = user.call("run --lock bad.yaml").exited(1).find("loligo (nuke .*)");
            assertThat(user.call("run --lock good.yaml").exited(3).err()).contains("--block");
            User.Running blocked = user.startCall("run --lock --block --quiet good.yaml");
            blocked.awaitErr("waiting");
            user.call(nuke).exited(0);
            blocked.finish().exited(0);

            assertThat(user.call("lock --brief --all").out()).contains(lab.servers.get(0).port + " up   unlocked");
        }
    }

    @Test
    void aWorkerRunsLabAndCloudJobsObeysAKillAndMailsTheResults() throws Exception {
        GreenMail smtp = new GreenMail(ServerSetupTest.SMTP.dynamicPort());
        smtp.start();
        try (TestLab lab = new TestLab(
                        user,
                        1,
                        "smtp: {host: 127.0.0.1, port: " + smtp.getSmtp().getPort() + "}");
                TestCloud cloud = new TestCloud(user)) {
            user.write("slow.yaml", "{roles: [[a.0]], tasks: [pexec: {a.0: ['touch ~/started; sleep 600']}]}");
            user.call("schedule --name slow -N 2 slow.yaml").exited(0);
            user.call("suite -s dummy -m openstack -N 3 --email ann@example.org")
                    .exited(0);
            user.call("queue --pause 1h").exited(0);
            assertThat(user.call("queue -m small --pause 0").exited(2).err()).contains("The whole queue is paused");
            user.call("queue --pause 0").exited(0);
            assertThat(user.call("queue -m small").out()).startsWith("Job:    1 priority: 1000 slow/1\n");

            User.Running worker = user.startCall("worker --simultaneous-jobs 3 --exit-on-empty-queue");
            assertThat(user.call("wait dummy").exited(0).out()).contains("3 pass in");
            await().atMost(user.timeout)
                    .until(() -> Files.exists(lab.servers.get(0).directory.resolve("started")));
            user.call("kill slow").exited(0);
            worker.finish().exited(1);

            assertThat(user.call("ls -v slow").out())
                    .containsSubsequence("1 dead", "killed by tester@", "2 dead", "before it started");
            assertThat(smtp.getReceivedMessages())
                    .singleElement()
                    .satisfies(mail -> assertThat(mail.getSubject()).startsWith("3 pass in tester-"));
            assertThat(user.home.resolve("state/archive/slow/junit.xml")).exists();
            assertThat(cloud.inventory().of(any -> true)).isEmpty();
        } finally {
            smtp.stop();
        }
    }

    @Test
    void aStoppedWorkerDoesNotWaitLongForADatabaseThatIsDown() throws Exception {
        try (TestDatabase database = new TestDatabase()) {
            user.variables.put("LOLIGO_STORE", database.url());
            try (TestLab lab = new TestLab(user, 1, "")) {
                Path running = lab.servers.get(0).directory.resolve("running");
                user.write("job.yaml", """
                        roles: [[a.0]]
                        tasks: [pexec: {a.0: ['touch ~/running; while [ -e ~/running ]; do sleep 0.1; done']}]
                        """);
                user.call("schedule --name outage job.yaml").exited(0);
                User.Running worker = user.startCall("worker");
                await().atMost(user.timeout).until(() -> Files.exists(running));

                database.stop();
                Files.delete(running);
                // The job now has its verdict, and waits for the database to unlock its machine.
                worker.awaitErr(": pass");
                worker.process().destroy();

                worker.finish().exited(130);
                assertThat(user.home.resolve("state/archive/outage/1/summary.yaml"))
                        .content()
                        .contains("success: true");
            }
        }
    }

    @Test
    void thePageSchedulesLocksAndShowsAnotherHostsLog() throws Exception {
        try (TestDatabase database = new TestDatabase();
                Browser browser = new Browser()) {
            user.variables.put("LOLIGO_STORE", database.url());
            try (TestLab lab = new TestLab(user, 1, "")) {
                User.Running page = user.startCall("serve --port 0");
                String token = user.call("token --owner bob").out().strip();
                user.variables.put("LOLIGO_HOME", user.home + "/elsewhere");
                User.Running worker = user.startCall("worker --listen 127.0.0.1");
                page.awaitOut("/\n");
                browser.driver.get(page.out().strip() + "lab?token=" + token);
                browser.click("Lock");
                browser.confirm("Locked 127.0.0.1:" + lab.servers.get(0).port);

                browser.driver.get(page.out().strip() + "schedule");
                browser.driver
                        .findElement(By.name("job"))
                        .sendKeys("{roles: [[a.0]], tasks: [pexce: {a.0: ['echo $((6 * 7))']}]}");
                browser.confirm("Did you mean 'pexec'?");
                browser.checkLayout("schedule");
                browser.driver.executeScript(
                        "const job = document.forms[0].job; job.value = job.value.replace('pexce', 'pexec')");
                browser.confirm("Job scheduled");
                browser.click("Queue");
                browser.awaitText("#waiting", "1 machine (small)");
                browser.awaitText("#workers", "0 of 1");
                browser.checkLayout("queue");
                String job = browser.driver.findElement(By.linkText("job")).getDomProperty("href");

                browser.click("Lab");
                browser.awaitText("#lab", "bob, since");
                browser.checkLayout("lab");
                browser.click("Unlock");
                browser.confirm("Unlocked");
                browser.driver.get(job);
                browser.awaitText("#log", "a.0 42");
                assertThat(User.open(job + "/files/owner").body()).isEqualTo("bob\n");

                worker.process().destroy();
                page.process().destroy();
                worker.finish().exited(130);
                page.finish();
            }
        }
    }
}
