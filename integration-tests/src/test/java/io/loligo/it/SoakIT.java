package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SoakIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void theFirstFailureStopsThePoolAndItsReportsComeBack() throws Exception {
        user.write("repo/app/gradlew", """
                #!/bin/sh
                mkdir -p core/build/reports; echo "$@" >>core/build/reports/runs
                case $LOLIGO_ROLES in soak.0) exec sleep 600 ;; esac
                [ $(wc -l <core/build/reports/runs) != 5 ] || { echo crashing; kill -KILL $$; }
                """).toFile().setExecutable(true);
        Programs.run(
                "sh",
                "-c",
                "cd $0 && git init -qb master && git add . && git -c user.name=test -c user.email=test@example.org commit -qm one",
                user.home + "/repo");
        try (TestLab lab = new TestLab(user, 0, "");
                OpenSshServer slow = lab.add();
                OpenSshServer fast = lab.add()) {
            user.variables.putAll(Map.of(
                    "DRIFTER_NODES",
                    "127.0.0.1:%d,127.0.0.1:%d".formatted(slow.port, fast.port),
                    "DRIFTER_TARGET_REPO",
                    user.home + "/repo",
                    "DRIFTER_TARGET_REPO_SUBDIR",
                    "app",
                    "DRIFTER_LOOP_ARGS",
                    "0,600 check --info"));

            User.Result soak = user.loligo("soak --no-page").exited(1);

            assertThat(soak.out())
                    .contains(
                            "Repetition 5 failed",
                            "status 137",
                            "| crashing",
                            "0 on 127.0.0.1-" + slow.port,
                            "a failure rate of 20%");
            assertThat(soak.find("Reports: +(.*)"))
                    .matches(user.home + "/out/127.0.0.1-" + fast.port + "/[0-9-]{17}\\.tgz");
            assertThat(Programs.run(
                            "tar", "-xOf", soak.find("Reports: +(.*)"), "./core/build/reports/runs", "./loop.log"))
                    .endsWith("cleanTest check --info\ncrashing\n");
            assertThat(slow.directory.resolve("cephtest")).doesNotExist();
        }
    }

    @Test
    void aJvmThatHangsOnThisMachineLeavesItsThreads() throws Exception {
        user.write(
                "Hang.java",
                "class Hang { public static void main(String[] none) throws Exception { Thread.sleep(600000); } }");
        Programs.run("javac", "-J-XX:TieredStopAtLevel=1", user.home + "/Hang.java");

        User.Result soak =
                user.loligo("soak --no-page --timeout 3 -- java Hang").exited(1);

        assertThat(soak.out()).contains("Repetition 1 timed out after 3s");
        assertThat(Programs.run("tar", "-xOf", soak.find("Reports: +(.*)"))).contains("Hang.main");
    }

    @Test
    void aWholeJobIsRepeatedAndNoFailureGivesABound() throws Exception {
        user.write("job.yaml", "{roles: [[a.0], [b.0]], tasks: [exec: {b.0: [echo >>%s/notes]}]}".formatted(user.home));

        user.serveLocalCloud();

        assertThat(user.call("soak --no-page --job job.yaml --cloud local --repetitions 59")
                        .exited(0)
                        .out())
                .contains("59 repetitions. None failed: the failure rate is below 4.95%");
        assertThat(Files.readAllLines(user.home.resolve("notes"))).hasSize(59);
    }
}
