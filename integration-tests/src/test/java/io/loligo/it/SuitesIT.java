package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SuitesIT {
    @RegisterExtension
    final User user = new User();

    /** From the third job on, the shared fragment's JSON comes from a cache. */
    @Test
    void aPasswordInASharedFragmentIsMaskedInEveryListedJob() throws Exception {
        user.write("suite/%", "");
        user.write("suite/base.yaml", "sources: {main: [{url: 'https://ann:hunter2@example.org/repo'}]}");
        for (int job = 0; job < 5; job++) {
            user.write("suite/size/" + job + ".yaml", "size: " + job);
        }

        assertThat(user.call("expand suite --json").exited(0).out().lines())
                .hasSize(5)
                .allMatch(line -> line.contains("https://ann:***@example.org"));
    }

    @Test
    void aSuiteFromGitRunsWithItsCommitItsBuildAndSizesPerRole() throws Exception {
        user.write("repo/qa/suites/s/a.yaml", """
        roles: [[osd.0], [client.0]]
        openstack: [{roles: [osd], machine: {ram: 32G}, volumes: {count: 1}}]
        suite_sha1: forged
        tasks: [nop: ]
        """);
        Programs.run(
                "sh",
                "-c",
                "cd $0 && git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm one",
                user.home + "/repo");
        String commit = Programs.run("git", "-C", user.home + "/repo", "rev-parse", "HEAD")
                .strip();

        user.serveLocalCloud();

        User.Result run = user.call(
                        "openstack --cloud local --suite s --suite-repo repo --ceph next --sha1 abc123 --num 2 --teardown")
                .exited(0);

        assertThat(run.err()).contains("1 x local.2xlarge with 1 volume of 1 GB, 1 x local.medium,");
        assertThat(run.archive().toString()).endsWith("-s-next-distro-default-openstack");
        Mapping config = YamlReader.readMapping(run.archive().resolve("2/orig.config.yaml"));
        assertThat(config.text("suite_sha1")).contains(commit);
        assertThat(config.mapping("overrides")
                        .mapping("install")
                        .mapping("ceph")
                        .text("sha1"))
                .contains("abc123");
    }

    @Test
    void expandStreamsJsonAndWarnsOfWhatWouldStopARun() throws Exception {
        user.write("s/a.yaml", "teuthology: {postmerge: ['yaml.n = 6 * 7']}");
        user.write("s/b.yaml", "openstack:\n  machine: {ram: 1}");

        User.Result jobs = user.call("expand s --format jsonl").exited(0);

        assertThat(jobs.out().lines())
                .satisfiesExactly(
                        a -> assertThat(a)
                                .startsWith("{\"description\":\"s/a\",\"config\":{\"n\":42,")
                                .endsWith(
                                        "\"requirements\":{\"ram\":8000,\"disk\":20,\"cpus\":1,\"volume_count\":0,\"volume_size\":1}}"),
                        b -> assertThat(b).endsWith("\"requirements\":null}"));
        assertThat(jobs.err()).contains("s/b.yaml:2", "Put a dash before 'machine'");
        assertThat(user.call("expand smoke --count --cover pairs --seed 1").err())
                .contains("takes 4 of 4 jobs");
    }

    @Test
    void aRunOfTooManyJobsIsRefusedInASmallHeap() throws Exception {
        user.write("s/%", "");
        for (int fragment = 0; fragment < 90; fragment++) {
            user.write("s/d%d/f%d.yaml".formatted(fragment / 10, fragment % 10), "k" + fragment / 10 + ": 1");
        }
        user.variables.put("LOLIGO_JAVA_OPTIONS", "-Xmx96m " + User.QUICK_START);

        assertThat(user.loligo("suite --suite s -m openstack --num 10")
                        .exited(2)
                        .err())
                .contains("100000 jobs at most");
    }
}
