package io.loligo.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs the commands that the manual shows. {@link ExamplesIT} runs the tutorial's, and {@link MainJobIT} the README's. */
class GuidesIT {
    private static final String JOB = "{roles: [[server.0]], tasks: [pexec: {server.0: ['%s']}]}";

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

    private Guide guide(String page) throws IOException {
        return new Guide(user, page).with("--cloud lab", "--cloud test").with("--cloud local", "--cloud test");
    }

    /** Commits the directory as the branch main of a new repository. */
    private String repository(String directory) throws Exception {
        String path = user.home.resolve(directory).toString();
        Programs.run(
                "sh",
                "-c",
                "cd $0 && git init -qb main && git add . && git -c user.name=T -c user.email=t@example.com commit -qm one",
                path);
        return path;
    }

    private static String logins(TestLab lab, String separator) {
        return lab.servers.stream().map(server -> "127.0.0.1:" + server.port).collect(joining(separator));
    }

    @Test
    void eachPageThatShowsCommandsIsRunHere() throws Exception {
        String source =
                Files.readString(User.CHECKOUT.resolve("integration-tests/src/test/java/io/loligo/it/GuidesIT.java"));
        List<String> pages = new ArrayList<>();
        try (Stream<Path> files = Files.list(Guide.DOCS)) {
            for (Path page : files.filter(Files::isRegularFile)
                    .filter(file -> file.toString().endsWith(".md"))
                    .toList()) {
                if (!Guide.commandsIn(Files.readString(page)).isEmpty()) {
                    pages.add(page.getFileName().toString());
                }
            }
        }

        assertThat(pages).isNotEmpty().allMatch(page -> source.contains("guide(\"" + page + "\")"));
    }

    @Test
    void cloudsAndCredentials() throws Exception {
        try (Guide credentials = guide("credentials.md");
                Guide clouds = guide("clouds.md").with("debian-12", "local")) {
            assertThat(credentials.run(0).out()).contains("ok    quota");
            assertThat(clouds.run(0).out()).contains("ok    delete");
            assertThat(clouds.run(0).out()).contains("Nothing to delete");
        }
    }

    @Test
    void running() throws Exception {
        user.write("nightly/a.yaml", JOB.formatted("false"));
        try (Guide guide = guide("running.md")
                .with("SUITE", "dummy")
                .with("RUN JOB ROLE", "latest 1 client.0")
                .with("latest 7", "latest 1")) {
            guide.run(0);
            assertThat(typeInto(guide.next(), "echo $((6 * 7))")).contains("42");

            User.Running paused = user.startCall(guide.next());
            paused.awaitErr("loligo release");
            assertThat(typeInto(guide.next(), "echo in $LOLIGO_ROLES")).contains("in server.0");
            guide.run(0);
            paused.finish().exited(1);
        }
    }

    private String typeInto(String ssh, String line) throws Exception {
        Programs.required("ssh");
        User.Running shell = user.start(ssh);
        shell.type(line + "\nexit\n");
        return shell.finish().exited(0).out();
    }

    @Test
    void jobs() throws Exception {
        try (Guide guide = guide("jobs.md");
                TestLab lab = new TestLab(user, 0, "")) {
            user.write(
                    "job.yaml",
                    guide.yaml("ping").replace("ping -c 1", "test -n").replace("exec:", "pexec:"));
            lab.add();
            lab.add();
            user.write("targets.yaml", "targets: ['" + logins(lab, "', '") + "']");

            assertThat(guide.run(0).out()).contains("1 pass");
            assertThat(guide.run(0).out()).contains("1 pass");
        }
    }

    @Test
    void ownProject() throws Exception {
        Programs.required("pytest-3");
        try (Guide guide = guide("own-project.md")) {
            user.write("job.yaml", guide.yaml("replication tests").replace("pytest ", "pytest-3 "));
            user.write("build/server", "#!/bin/sh\nexec sleep 600").toFile().setExecutable(true);
            user.write("tests/test_threads.py", "import os\ndef test_threads(): assert os.environ['THREADS'] == '8'");
            user.write("nightly/a.yaml", JOB.formatted("test $THREADS = 8"));
            user.variables.put("API_TOKEN", "t0ps3cret-value");

            assertThat(guide.run(0).out()).contains("Test cases: 1 passed");
            // ExamplesIT runs this suite, on ports of its own.
            guide.skip("docs/examples/etcd/suite");
            assertThat(guide.run(0).archive().resolve("1/config.yaml"))
                    .content()
                    .contains("ram: 16000");
        }
    }

    @Test
    void reuse() throws Exception {
        user.write("nightly/a.yaml", JOB.formatted("true"));
        try (Guide guide = guide("reuse.md")) {
            guide.run(0);
            user.write("nightly/a.yaml", JOB.formatted("false"));
            guide.run(1);
            user.write("nightly/a.yaml", JOB.formatted("true"));
            guide.run(0);
            assertThat(cloud.boots()).isEqualTo(1);
            guide.run(0);
            assertThat(cloud.local.isEmpty()).isTrue();
            assertThat(guide.run(0).err()).doesNotContain("booting");
        }
    }

    @Test
    void soaking() throws Exception {
        user.write("project/build", "#!/bin/sh\necho broken; exit 1").toFile().setExecutable(true);
        try (TestLab lab = new TestLab(user, 0, "");
                Guide guide = guide("hard-tests.md")
                        .with("a,b,c:2222", "127.0.0.1:" + lab.add().port + ",127.0.0.1:" + lab.add().port)
                        .with("URL", repository("project") + " --branch main --no-page --out ~/out")
                        .with("mvn test", "./build")) {
            assertThat(guide.run(1).out()).contains("Repetition 1 failed", "| broken");
        }
    }

    @Test
    void investigating() throws Exception {
        List<String> commits = InvestigateIT.plant(user, 31);
        Programs.run("git", "-C", user.home + "/repo", "tag", "v1.4", commits.get(30));
        user.write("job.yaml", JOB.formatted("test $REV = " + commits.get(30)));
        user.call("run job.yaml --cloud test --keep none --env REV=" + commits.get(32))
                .exited(1);

        try (Guide guide = guide("investigate.md")
                .with("latest 7", "latest 1 --no-page")
                .with("https://example.com/shop.git", "repo")) {
            assertThat(guide.run(0).out()).containsPattern("Commit: +" + commits.get(31));
        }
    }

    /** A small suite stands in for Ceph's, which {@link CephSuitesIT} runs. */
    @Test
    void cephsSuitesAndSuitesFromGit() throws Exception {
        for (String fragment :
                List.of("election/classic", "failures/none", "msgr/async", "msgr/async-v2", "store/bluestore-bitmap")) {
            user.write("ceph/qa/suites/rados/singleton/" + fragment + ".yaml", "");
        }
        user.write("ceph/qa/suites/rados/singleton/%", "");
        user.write("ceph/qa/suites/rados/singleton/all/dump-stuck.yaml", JOB.formatted("true"));
        user.write("ceph/qa/suites/rados/basic/a.yaml", JOB.formatted("true"));
        user.write(
                "ceph/qa/suites/upgrade/start.yaml",
                "{roles: [[client.0]], tasks: [workunit: {branch: old, clients: {all: [x.sh]}}]}");

        try (Guide ceph = guide("ceph.md")
                        .with("--filter-all", "--image local --filter-all")
                        .with(">/dev/null", ">jobs");
                Guide suites = guide("suites.md").with(">/dev/null", ">jobs").with("URL", "ceph")) {
            user.write("debian.yaml", ceph.yaml("package_source"));
            ceph.run(0);
            assertThat(ceph.run(0).err()).contains("2 jobs");
            assertThat(ceph.run(0).out()).contains("PASS: 1 pass");
            assertThat(ceph.run(0).out()).contains("Deleted server");
            assertThat(suites.run(2).err()).contains("0 of 1 job", "no repository is known");
            repository("ceph");
            assertThat(suites.run(0).out()).contains("PASS: 1 pass");
        }
    }

    @Test
    void theLab() throws Exception {
        user.write("job.yaml", JOB.formatted("true"));
        try (TestLab lab = new TestLab(user, 0, "");
                // The bundled suite's command needs root, which the tests' login may lack.
                Guide guide = guide("lab.md").with("--suite dummy", "--suite job.yaml")) {
            for (int host = 0; host < 3; host++) {
                lab.add();
            }
            guide.with("ubuntu@node1 ubuntu@node2 ubuntu@node3", logins(lab, " "))
                    .run(0);
            User.Running worker = user.startCall("worker");
            assertThat(guide.run(0).out()).contains("1 pass");
            worker.process().destroy();
            worker.finish();

            guide.run(0);
            guide.run(0);
            assertThat(guide.run(0).out()).contains("1 pass");
            guide.run(0);
            guide.run(0);
            assertThat(user.call("lock --summary").out()).containsPattern("small +3 +3  \\(free\\)");

            guide.run(0);
            // LibvirtIT and RealControllerIT run these two.
            guide.skip("-m vps");
            guide.skip("--controller");
        }
    }
}
