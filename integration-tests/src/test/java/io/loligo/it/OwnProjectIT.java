package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;

/** A project that is not Ceph, from its job file to its history in the browser. */
class OwnProjectIT {
    /** Uses every key for a user's own project. */
    static final String JOB = """
            roles: [[server.0], [server.1], [client.0]]
            env: {THREADS: 2, OPS: 1000}
            secrets: [API_TOKEN]
            reports: [junit.xml]
            metrics:
              ops_per_second: {better: higher}
            tasks:
            - copy: {server: {../build/server: bin/server}}
            - exec: {server.1: ['$TESTDIR/bin/server']}
            - script:
                client.0: |
                  echo "token $API_TOKEN of ${#API_TOKEN} letters, $THREADS threads"
                  echo "<testsuite><testcase name='put' time='0.5'/><testcase name='get'>${BUG:-}</testcase></testsuite>" >archive/junit.xml
                  echo "ops_per_second $OPS" >>"$LOLIGO_METRICS"
              name: replication tests
            """;

    private static final String BUG = " --env BUG=<failure>stale_read</failure>";

    @RegisterExtension
    final User user = new User();

    static void writeProject(User user) throws IOException {
        user.write("qa/job.yaml", JOB);
        user.write("build/server", "#!/bin/sh\necho serving with $THREADS threads and ${#API_TOKEN} letters")
                .toFile()
                .setExecutable(true);
        user.variables.put("API_TOKEN", "t0ps3cret-value");
    }

    private User.Result run(String flags) throws Exception {
        return user.call("openstack --cloud local --suite qa --keep none " + flags);
    }

    private JsonNode latest() throws Exception {
        return new ObjectMapper()
                .readTree(user.call("results latest --json").exited(0).out());
    }

    private String page() throws IOException {
        User.Running page = user.startCall("serve --port 0");
        page.awaitOut("/\n");
        return page.out().strip() + "runs/";
    }

    @Test
    void casesAndMetricsAreFollowedOverRevisions() throws Exception {
        writeProject(user);
        user.serveLocalCloud();
        Path first =
                run("--revision r1 --project shop --env THREADS=8").exited(0).archive();
        assertThat(first.resolve("1/teuthology.log"))
                .content()
                .contains("serving with 8 threads and 15 letters", "token *** of 15 letters");
        assertThat(latest().at("/jobs/0/cases/0"))
                .hasToString("{\"duration\":0.5,\"message\":\"\",\"name\":\"put\",\"status\":\"pass\"}");
        assertThat(latest().at("/jobs/0/metrics/ops_per_second").asInt()).isEqualTo(1000);
        assertThat(latest().at("/project").asText() + " "
                        + latest().at("/revision").asText())
                .isEqualTo("shop r1");

        run("--revision r2 --project shop --set env.OPS=1020").exited(0);
        run("--revision r3 --project shop --set env.OPS=990").exited(0);
        User.Result broken =
                run("--revision r4 --project shop --env OPS=700" + BUG).exited(1);
        assertThat(broken.out())
                .contains(
                        "(new)",
                        "1 test case failed: get",
                        "FAIL get: stale_read",
                        "ops_per_second got worse: 700 is 30% below");
        assertThat(broken.archive().resolve("junit.xml"))
                .content()
                .contains("name=\"get\"", "<failure message=\"stale_read\"");
        assertThat(broken.archive().resolve("index.html")).content().contains("1 failed, 1 passed", "stale_read");
        assertThat(user.call("compare " + first + " latest").exited(1).out())
                .contains("broke: get", "ops_per_second got worse");
        assertThat(run("--revision r4 --project another" + BUG).out()).contains("(new). There is no earlier run");

        followOnThePage(broken.archive());

        user.variables.put("LOLIGO_HOME", user.home + "/other");
        user.call("report --import " + broken.archive()).exited(0);
        assertThat(latest().at("/jobs/0/cases/0/message").asText() + " "
                        + latest().at("/revision").asText())
                .isEqualTo("stale_read r4");
    }

    private void followOnThePage(Path run) throws Exception {
        try (Browser browser = new Browser()) {
            browser.driver.get(page() + run.getFileName());
            browser.awaitText("#regressions", "ops_per_second got worse");
            browser.checkLayout("project-run");
            browser.click("qa/job");
            browser.awaitText("#cause", "stale_read");
            browser.awaitText("#tasks", "replication tests");
            browser.checkLayout("project-job");
            browser.click("get");
            browser.awaitText("#log div:target", "Test case failed: get");
            browser.click("700");
            browser.awaitText("#case-history tbody tr", "get");
            assertThat(browser.driver.findElements(By.cssSelector("figure circle")))
                    .hasSize(4);
            browser.checkLayout("history");
            browser.click("Slowest first");
            browser.awaitText("#case-history tbody tr", "put");
            assertThat(new ObjectMapper()
                            .readTree(User.open(browser.driver.getCurrentUrl().replace("/runs/", "/api/runs/"))
                                    .body())
                            .at("/cases/1/results"))
                    .hasToString("[[\"pass\"],[\"pass\"],[\"pass\"],[\"fail\"]]");
        }
    }

    @Test
    void theCauseIsTwoClicksFromTheRunThoughFarFromTheEnd() throws Exception {
        user.write("qa/job.yaml", """
                roles: [[server.0], [client.0]]
                tasks:
                - script: {server.0: echo built}
                  name: build
                - script:
                    client.0: |
                      seq -f 'ok %g' 3000
                      printf 'comparing replicas\\n\\e[31mAssertionError: replica 2 lost key k7\\e[0m\\n' >&2
                      sleep 0.3
                      seq -f 'closing connection %g' 5000
                      exit 1
                """);
        user.serveLocalCloud();
        User.Result run = run("").exited(1);
        assertThat(run.out())
                .contains("| AssertionError: replica 2 lost key k7")
                .doesNotContain("closing connection 5000");
        try (Browser browser = new Browser()) {
            browser.driver.get(page() + run.archive().getFileName());
            browser.click("qa/job");
            browser.awaitText("#cause", "comparing replicas");
            browser.checkLayout("cause");
            browser.click("AssertionError: replica 2 lost key k7");
            browser.awaitText("#log div.stderr:target .ansi-red", "replica 2 lost key k7");
            assertThat(browser.driver
                            .findElement(By.cssSelector("#log div:target"))
                            .getText())
                    .startsWith("client.0")
                    .doesNotContain("teuthology");
            assertThat(
                            browser.driver.executeScript(
                                    "const box = document.querySelector(':target').getBoundingClientRect(); return box.top >= 0 && box.bottom <= innerHeight"))
                    .isEqualTo(true);
            browser.checkLayout("cause-in-log");
            browser.driver.findElement(By.id("prefixes")).click();
            browser.awaitText("#log div:target", "INFO:teuthology");

            browser.click("build");
            browser.awaitText("#log details:has(:target)", "built");
            browser.checkLayout("log-tasks");
            browser.driver
                    .findElement(By.cssSelector("#log summary:has(:target)"))
                    .click();
            assertThat(browser.driver
                            .findElement(By.cssSelector("#log details:has(:target)"))
                            .getText()
                            .lines())
                    .hasSize(1);
        }
    }
}
