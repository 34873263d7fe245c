package io.loligo.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.TestPorts;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs what is in docs/examples. */
class ExamplesIT {
    private static final Path EXAMPLES = User.CHECKOUT.resolve("docs/examples");

    @RegisterExtension
    final User user = new User();

    @Test
    void anExecutableTask() throws Exception {
        Programs.required("python3");
        Programs.required("ssh");

        user.serveLocalCloud();

        assertThat(user.call("run --cloud local --teardown " + EXAMPLES + "/own-tasks/job.yaml")
                        .exited(0)
                        .err())
                .containsSubsequence("The message is on 127.", "stdout:under test", "The message is gone");
        assertThat(user.call("tasks motd --suite-path " + EXAMPLES + "/own-tasks")
                        .exited(0)
                        .out())
                .startsWith("Leaves a message");
    }

    @Test
    void aPythonTask() throws Exception {
        Programs.requirePythonForTasks();
        // The example's port is fixed, and each local cloud gives out the same addresses.
        Programs.run("cp", "-r", EXAMPLES + "/python-task", user.home.toString());
        user.write(
                "python-task/job.yaml",
                Files.readString(EXAMPLES.resolve("python-task/job.yaml")).replace("8123", "" + TestPorts.next()));

        user.serveLocalCloud();

        assertThat(user.call("run --cloud local --teardown python-task/job.yaml")
                        .exited(0)
                        .err())
                .containsSubsequence("tasks.web_server:The page says: hello", "Unwinding task web_server");
        assertThat(user.call("tasks --suite-path python-task").exited(0).out())
                .containsPattern("web_server +Serves a page on a role's node")
                .containsPattern("web_server.check +Waits for the page");
        assertThat(user.call("tasks web-server --suite-path python-task")
                        .exited(0)
                        .out())
                .contains("- web_server: {role: server.0");
    }

    @Test
    void theEtcdSuite() throws Exception {
        Stream.of("etcd", "pytest-3").forEach(Programs::required);
        // Each local cloud gives out the same addresses, so the copy gets ports of its own.
        Programs.run("cp", "-r", EXAMPLES + "/etcd", user.home.toString());
        Programs.run(
                "sed",
                "-i",
                "s/:22379/:" + TestPorts.next() + "/g; s/:22380/:" + TestPorts.next() + "/g",
                user.home + "/etcd/start-member",
                user.home + "/etcd/tests/members.py");
        user.serveLocalCloud();
        assertThat(user.call("openstack --cloud local --suite ~/etcd/suite --keep none --env WRITES=60")
                        .exited(0)
                        .out())
                .contains("2 pass", "Test cases: 14 passed");
        assertThat(new ObjectMapper().readTree(user.call("ls --json latest").out()))
                .allSatisfy(
                        job -> assertThat(job.at("/metrics/writes_per_second").asDouble())
                                .isPositive());
    }

    @Test
    void theTutorial() throws Exception {
        Stream.of("python3", "ssh").forEach(Programs::required);
        String commands = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(User.CHECKOUT.resolve("docs/tutorial.md")))
                .results()
                .map(block -> block.group(1))
                .collect(joining());
        try (TestCloud cloud = new TestCloud(user)) {
            user.serveLocalCloud();
            StringBuilder printed = new StringBuilder();
            for (String part : commands.replace("mycloud", "test").split("(?m)^(?=loligo )|(?<=^loligo .{0,200}\n)")) {
                printed.append(part.startsWith("loligo ") ? tutorialCommand(part.strip()) : shell(part));
            }
            assertThat(printed)
                    .containsSubsequence(
                            "PASS: 1 pass",
                            "1 pass, 1 fail",
                            "job 1: web/{cluster fault/both}",
                            "Confirmed gone",
                            "ok    quota",
                            "Nothing was created",
                            "PASS: 1 pass");
        }
    }

    /** The tutorial marks the command that is meant to fail with "||". Only 'ssh' needs a process of its own. */
    private String tutorialCommand(String line) throws Exception {
        String arguments = line.replaceAll("^loligo | \\|\\|.*", "");
        return (arguments.startsWith("ssh ") ? user.loligo(arguments) : user.call(arguments))
                .exited(line.contains("||") ? 1 : 0)
                .out();
    }

    @Test
    void theCiJobsOnANewSuite() throws Exception {
        Mapping gitlab =
                YamlReader.readMapping(EXAMPLES.resolve("ci/gitlab.yaml")).mapping("cluster-tests");
        List<String> github =
                YamlReader.readMapping(EXAMPLES.resolve("ci/github.yaml"))
                        .mapping("jobs")
                        .mapping("test")
                        .list("steps")
                        .stream()
                        .flatMap(step -> step.asMapping("a step").text("run").stream())
                        .toList();
        assertThat(github)
                .containsSequence(
                        gitlab.texts("script").get(0),
                        gitlab.texts("after_script").get(0));
        try (TestCloud cloud = new TestCloud(user)) {
            user.call("init ~/qa").exited(0);
            for (String step : github) {
                if (step.startsWith("loligo ")) {
                    user.call(step.replace("loligo ", "")
                                    .replace("$CLUSTER", "ci-1")
                                    .replace("results", "~/results"))
                            .exited(0);
                } else {
                    shell(step);
                }
            }
        }
        assertThat(user.home.resolve("junit.xml")).content().contains("tests=\"2\" failures=\"0\" errors=\"0\"");
        assertThat(new ObjectMapper()
                        .readTree(user.home.resolve("qa/.job.schema.json").toFile())
                        .at("/properties/tasks/items/properties/partition/properties")
                        .fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("between", "from", "to", "ports", "duration");
    }

    /** They need real machines to run, so here they are only checked. */
    @Test
    void theCephAndDrbdJobs() throws Exception {
        user.call("schedule --dry-run " + EXAMPLES + "/ceph/job.yaml").exited(0);
        user.call("schedule --dry-run " + EXAMPLES + "/drbd/job.yaml").exited(0);
    }

    private String shell(String script) throws Exception {
        user.timeout = Duration.ofMinutes(5);
        return user.start(List.of("bash", "-ec", "PATH=$0:$PATH\n" + script, Installation.directory() + "/bin"))
                .finish()
                .exited(0)
                .out();
    }

    @Test
    void aTaskInAJar() throws Exception {
        Programs.run("cp", "-r", EXAMPLES + "/jar-task", user.home.toString());
        Programs.run(
                "env",
                "JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1",
                user.home + "/jar-task/build",
                User.CHECKOUT + "/cli/target/lib");

        user.serveLocalCloud();

        assertThat(user.call("run --cloud local --teardown jar-task/job.yaml")
                        .exited(0)
                        .err())
                .contains("Unwinding task marker");
        assertThat(user.call("tasks --suite-path jar-task").exited(0).out()).contains("Keeps the file", "pexec");
    }
}
