package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.runner.archive.RunArchive;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainJobIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void theThreeCommandsWorkWithNoCredentials() throws Exception {
        User.Result first =
                user.loligo("openstack --suite dummy --key-name myself").exited(0);
        assertThat(first.err().lines().findFirst()).get().asString().contains("local cloud");
        assertThat(first.err()).containsSubsequence("Watch it at http://127.0.0.1:", "booting", "pass");
        assertThat(User.open(first.find("Page: +(.*)")).body()).contains("dummy/hello", "1 pass");

        String link = user.loligo("openstack --suite dummy --key-name myself --upload")
                .exited(0)
                .find("Uploaded: (.*)");
        assertThat(User.open(link).body()).contains("1/summary.yaml");
        assertThat(User.open(link.replace("index.html", "1/summary.yaml")).body())
                .contains("success: true");

        ProcessHandle page = user.serverAt(Path.of("state/page/address")).orElseThrow();
        User.Result teardown =
                user.loligo("openstack --key-name myself --teardown").exited(0);
        assertThat(teardown.out().lines().filter(line -> line.startsWith("Deleted server")))
                .hasSize(2);
        // The process is checked and not its port, which another test's page may take at once.
        assertThat(teardown.err()).contains("The page was stopped");
        await().atMost(user.timeout).until(() -> page.info().command().isEmpty());
        User.Result again = user.start(List.of(Installation.directory() + "/bin/compat/openstack", "--teardown"))
                .finish();
        assertThat(again.exited(0).out()).startsWith("Nothing to delete");
    }

    @Test
    void theLauncherOfACheckoutRunsItsBuild() throws Exception {
        assertThat(user.start(List.of(User.CHECKOUT + "/bin/loligo", "expand", "dummy"))
                        .finish()
                        .exited(0)
                        .out())
                .isEqualTo("dummy/hello\n");
    }

    @Test
    void theSmokeSuitePassesWithExtraYamlAndIsTornDown() throws Exception {
        user.serveLocalCloud();
        user.write("extra.yaml", "tasks: [print: from the extra file]");
        User.Result run = user.call("openstack --suite smoke --simultaneous-jobs 4 --teardown extra.yaml")
                .exited(0);
        assertThat(run.out()).contains("4 pass", "has no server, volume");
        assertThat(run.archive().resolve("4/teuthology.log"))
                .content()
                .contains("holds its data", "from the extra file");
    }

    @Test
    void aFailedJobGivesItsReasonAndItsMachineCanBeEntered() throws Exception {
        Programs.required("ssh");
        user.serveLocalCloud();
        user.write("suite/a.yaml", "{roles: [[a.0], [b.0]], tasks: [exec: {b.0: ['echo evidence >left; exit 3']}]}");

        User.Result run = user.call("openstack --cloud local --suite suite").exited(1);

        assertThat(run.archive().resolve("1/summary.yaml")).content().contains("success: false", "with status 3");
        assertThat(user.loligo(run.find("loligo (ssh .* b.0)") + " cat left")
                        .exited(0)
                        .out())
                .isEqualTo("evidence\n");
    }

    @Test
    void sigtermUnwindsAndWritesTheSummary() throws Exception {
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['touch $TESTDIR/archive/fetched']}, sleep: {duration: 600}]}");
        user.serveLocalCloud();
        User.Running running = user.start("openstack --cloud local --suite suite --no-page");
        running.awaitErr("task sleep");

        running.process().destroy();

        User.Result run = running.finish().exited(130);
        assertThat(run.archive().resolve("1/summary.yaml")).content().contains("status: dead", "interrupted");
        assertThat(RunArchive.files(run.archive())).anyMatch(file -> file.endsWith("fetched"));
        assertThat(run.out()).contains("No machine is left running");
    }

    @Test
    void helpForACommandThatDoesNotExistNamesTheOneThatDoes() throws Exception {
        assertThat(user.call("opnstack --help").exited(2).err()).contains("Did you mean 'openstack'?");
        assertThat(user.call("help run").exited(0).out()).startsWith("Usage: loligo run");
    }

    @Test
    void aTestThatWouldBeLostInSilenceIsNot() throws Exception {
        user.write("empty.yaml", "");
        user.write("twice.yaml", "tasks: [print: a]\ntasks: [print: b]");

        assertThat(user.call("run empty.yaml").exited(2).err())
                .contains("There is no job in " + user.home + "/empty.yaml");
        assertThat(user.call("expand twice.yaml").exited(0).err()).contains("twice.yaml:2: the key 'tasks'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        2 | --suite dumy                                | Did you mean 'dummy'?
        2 | --suite dummy broken.yaml                   | broken.yaml:2
        2 | --suite dummy unknown.yaml                  | there is no task 'exce'
        2 | --suite dummy --cloud local huge.yaml       | No flavor has
        2 | --suite dummy --archive-upload no/such/dir  | Cannot upload to
        2 | --suite unknown.yaml                        | add --cloud local
        2 | --suite dummy --teardwn                     | Did you mean '--teardown'?
        3 | --suite dummy --cloud gone                  | no connection could be made
        """)
    void badInputGetsOneClearMessageAndCreatesNothing(int exit, String arguments, String message) throws Exception {
        user.write("broken.yaml", "tasks:\n\t- nop:");
        user.write("unknown.yaml", "tasks: [exce: ]");
        user.write("huge.yaml", "openstack: [machine: {cpus: 999}]");
        if (arguments.matches(".*(local|upload).*")) {
            user.serveLocalCloud();
        } else if (arguments.contains("gone")) {
            user.write(
                    "clouds.yaml",
                    "clouds: {gone: {auth: {auth_url: 'http://127.0.0.1:1', username: a, password: b, project_name: c}}}");
        }

        User.Result run = user.call("openstack " + arguments).exited(exit);

        assertThat(run.err().lines().filter(line -> !line.contains("uses the local cloud")))
                .singleElement()
                .asString()
                .startsWith("loligo: ")
                .contains(message);
        assertThat(user.home.resolve("state/archive")).doesNotExist();
        assertThat(user.home.resolve("state/local-cloud/instances")).doesNotExist();
    }
}
