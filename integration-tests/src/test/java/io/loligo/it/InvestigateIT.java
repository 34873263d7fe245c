package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;

/** A failure is planted in a git repository: from one commit on, every second try fails that has both fs/b and net/a. */
class InvestigateIT {
    private static final List<String> FACETS = List.of("cache", "clock", "fs", "log", "net", "store");
    private static final int CULPRIT = 21;

    @RegisterExtension
    final User user = new User();

    /** Returns the ids of the 33 commits, the good one first. The tries count themselves in the file "tries". */
    static List<String> plant(User user, int culprit) throws Exception {
        Path repository = Files.createDirectory(user.home.resolve("repo"));
        List<String> commits = Programs.run("sh", "-ec", """
                cd "$0"; git init -q -b main
                for n in $(seq 0 32); do
                    echo "BUG=$((n >= $1))" >code; git add code
                    git -c user.name=T -c user.email=t@example.com commit -q --allow-empty -m "Change $n"
                done
                git rev-list --reverse main""", repository.toString(), Integer.toString(culprit))
                .lines()
                .toList();
        user.write("suite/%", "");
        for (String facet : FACETS) {
            for (String value : List.of("a", "b")) {
                user.write(
                        "suite/" + facet + "/" + value + ".yaml",
                        "env: {" + facet.toUpperCase(Locale.ROOT) + ": " + value + "}");
            }
        }
        user.write("suite/test.yaml", """
                roles: [[a.0]]
                tasks:
                - script:
                    a.0: |
                      eval "$(git -C %1$s/repo show $REV:code)"
                      echo >>%1$s/tries
                      if [ $BUG$FS$NET = 1ba ] && ! mkdir %1$s/turn 2>/dev/null; then
                        rmdir %1$s/turn || true
                        echo "AssertionError: replica lost a key"; exit 1
                      fi
                """.formatted(user.home));
        return commits;
    }

    /** Runs one job until it has failed. */
    private static void fail(User user, String revision, String command) throws Exception {
        Files.createDirectory(user.home.resolve("turn"));
        user.call(command + " --suite suite --filter-all cache/a,clock/a,fs/b,log/a,net/a,store/a --limit 1 --env REV="
                + revision);
    }

    private static JsonNode json(User.Result result) throws IOException {
        return new ObjectMapper().readTree(result.out());
    }

    /** {@code program} is the launcher to use. */
    static void findsTheFragmentsAndTheCommit(User user, String program) throws Exception {
        List<String> commits = plant(user, CULPRIT);
        try (TestCloud cloud = new TestCloud(user)) {
            fail(user, commits.get(32), "openstack --keep none");
            String run = json(user.call("results latest --json")).path("name").asText();

            JsonNode report = json(user.start(List.of(
                            program,
                            "investigate",
                            "latest",
                            "1",
                            "--json",
                            "--no-page",
                            "--reuse",
                            "--keep",
                            "none",
                            "--bisect",
                            "env.REV=" + commits.get(0) + "..main",
                            "--repo",
                            "repo"))
                    .finish()
                    .exited(0));

            assertThat(report.path("fragments").valueStream().map(JsonNode::asText))
                    .containsExactly("fs/b", "net/a");
            assertThat(report.path("commit").asText()).isEqualTo(commits.get(CULPRIT));
            assertThat(report.path("confidence").asDouble()).isGreaterThan(0.95);
            assertThat(report.path("runs").asInt())
                    .isEqualTo(Files.readAllLines(user.home.resolve("tries")).size() - 1)
                    .isLessThanOrEqualTo(100);
            Figures.print(
                    "the planted failure took %d tries", report.path("runs").asInt());
            assertThat(json(user.call("results latest --json")).path("name").asText())
                    .isEqualTo(run);
            assertThat(cloud.local.isEmpty()).isTrue();

            Files.createDirectories(user.home.resolve("turn"));
            assertThat(user.call("run --cloud test --keep none "
                                    + report.path("job_file").asText())
                            .exited(1)
                            .out())
                    .contains("cache/b clock/b fs/b log/b net/a store/b", "replica lost a key");
        }
    }

    @Test
    void theBudgetStopsItAndThePageShowsItsResume() throws Exception {
        List<String> commits = plant(user, CULPRIT);
        user.serveLocalCloud();
        user.call(
                        "openstack --cloud local --keep none --suite suite --filter-all cache/a,clock/a,fs/b,log/a,net/a,store/a --limit 1 --env REV="
                                + commits.get(3))
                .exited(0);
        fail(user, commits.get(32), "openstack --cloud local --keep none");

        User.Result first =
                user.call("investigate latest 1 --no-page --budget 3").exited(0);
        assertThat(first.err()).contains("It may spend 3 tries, which is about");
        assertThat(first.out())
                .contains("3 tries", "--resume", "--bisect env.REV=" + commits.get(3) + ".." + commits.get(32));

        JsonNode more = json(user.call(
                        "investigate latest 1 --no-page --json --resume --budget 9 --repo repo --bisect env.REV=main~32..main")
                .exited(0));
        assertThat(more.path("runs").asInt()).isEqualTo(12);
        assertThat(more.path("complete").asBoolean()).isFalse();

        User.Running page = user.startCall("serve --port 0");
        page.awaitOut("/\n");
        try (Browser browser = new Browser()) {
            browser.driver.get(page.out().strip() + "runs/"
                    + json(user.call("results latest --json")).path("name").asText() + "/jobs/1");
            browser.awaitText("#job", "Investigate");
            browser.click(more.path("investigation").asText());
            browser.awaitText("#investigation", "12 tries");
            assertThat(browser.driver.findElements(By.cssSelector("#belief rect")))
                    .hasSize(33);
            browser.checkLayout("investigation");
        }
        assertThat(user.call("investigate latest 1 --repo repo --bisect env.RVE=main~3..main")
                        .exited(2)
                        .err())
                .contains("neither has the key env.RVE");
        assertThat(user.call("investigate latest 1 --repo repo --bisect env.REV=main..main~3")
                        .exited(2)
                        .err())
                .contains("Give the good commit first");
    }

    @Test
    void aKillStopsItAndASecondOneIsRefusedMeanwhile() throws Exception {
        user.serveLocalCloud();
        user.write(
                "job.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['mkdir %s/ran || sleep 600; false']}]}".formatted(user.home));
        user.call("run --cloud local --keep none job.yaml").exited(1);
        User.Running first = user.startCall("investigate latest 1 --no-page --simultaneous-jobs 1");
        first.awaitErr("It may spend");
        String name = first.err().replaceAll("(?s).*, as (\\S+)\\. It may.*", "$1");
        await().atMost(user.timeout).until(() -> user.call("ls " + name).out().contains("mkdir:"));

        assertThat(user.call("investigate latest 1 --no-page").exited(2).err()).contains("kill", name);
        user.call("kill " + name).exited(0);

        assertThat(first.finish().exited(0).out()).contains("1 try (1 of them no evidence)", "--resume");
    }

    @Test
    void theTriesOfAQueuedJobGoThroughTheQueue() throws Exception {
        List<String> commits = plant(user, CULPRIT);
        user.serveLocalCloud();
        fail(user, commits.get(32), "suite -m openstack");
        user.call("worker --cloud local --exit-on-empty-queue").exited(1);
        User.Running worker = user.startCall("worker --cloud local --simultaneous-jobs 2 --reuse --keep none");

        JsonNode report = json(
                user.call("investigate latest 1 --no-page --json --budget 4").exited(0));

        assertThat(report.path("runs").asInt()).isEqualTo(4);
        assertThat(report.path("failures").asInt()).isPositive();
        assertThat(json(user.call("results latest --json")).path("total").asInt())
                .isEqualTo(1);
        assertThat(worker.err()).contains("investigation");
        worker.process().destroy();
        worker.finish();
    }
}
