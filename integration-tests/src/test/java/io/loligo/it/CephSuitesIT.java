package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Ceph's own jobs and Python tasks, unchanged, with real daemons. {@code -Dloligo.qa} names the {@code qa} directory of
 * Ceph's branch pacific, and {@code -Dloligo.debs} a flat apt repository with Debian 12's Ceph.
 */
@Tag("ceph")
class CephSuitesIT {
    private static final String PACKAGES = """
            os_type: debian
            os_version: '12'
            overrides:
              install:
                ceph:
                  package_source: distro
                  extra_system_packages: [curl, fuse3, iptables, lsof, net-tools]
            """;
    private static final String DUMP_STUCK = "all/dump-stuck,election/classic,failures/none,bluestore-bitmap";
    private static final String MGR_CRASH = "tasks/crash,election/classic,cache/disable,bluestore-bitmap";

    @RegisterExtension
    final User user = new User();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "rados/singleton        | " + DUMP_STUCK,
                "rados/singleton-nomsgr | all/cache-fs-trunc,election/classic",
                "rados/mgr              | " + MGR_CRASH,
                "rgw/singleton          | all/radosgw-admin,civetweb,bluestore-bitmap,type/replicated",
                "smoke/basic            | test/rados_bench,bluestore-bitmap"
            })
    void theJobPasses(String suite, String fragments) throws Exception {
        run(suite, fragments, "{}").exited(0);
    }

    @Test
    void anErrorInTheClusterLogFailsTheJob() throws Exception {
        assertThat(run("rados/singleton", DUMP_STUCK, "tasks: [exec: {mon.a: ['ceph log [ERR] planted']}]")
                        .exited(1)
                        .out())
                .contains("FAIL", "[ERR] planted\" in cluster log");
    }

    @Test
    void anOsdThatIsKilledBehindTheJobsBackFailsIt() throws Exception {
        String kill = """
                watchdog: {daemon_timeout: 15}
                tasks: [exec: {osd.1: ['kill -KILL $(cat /var/run/ceph/ceph-osd.1.pid || pgrep --ns $$ -f "^ceph-osd .*-i 1")']}]
                """;

        assertThat(run("rados/singleton", DUMP_STUCK, kill).exited(1).out())
                .contains("FAIL", "osd.1 had ended unasked");
    }

    @Test
    void aFailingTestUnderTheTestRunnerFailsTheJobByName() throws Exception {
        user.write("python/planted.py", """
                from tasks.mgr.mgr_test_case import MgrTestCase

                class Planted(MgrTestCase):
                    def test_wrong(self):
                        self.assertEqual("nobody", self.mgr_cluster.get_active_id())
                """);
        user.variables.put("PYTHONPATH", user.home + "/python");

        assertThat(run("rados/mgr", MGR_CRASH, "tasks: [cephfs_test_runner: {modules: [planted]}]")
                        .exited(1)
                        .out())
                .contains("FAIL", "Test failure: test_wrong (planted.Planted");
    }

    /** Runs the suite's first job that has these fragments, with more YAML on top, on hosts of its own. */
    private User.Result run(String suite, String fragments, String more) throws Exception {
        String qa = System.getProperty("loligo.qa");
        assumeTrue(qa != null, "-Dloligo.qa is not given");
        Mapping job = YamlReader.parse(
                        user.loligo("expand " + qa + "/suites/" + suite
                                        + " --json --limit 1 --seed 1 --filter-out async-v --filter-all " + fragments)
                                .exited(0)
                                .out(),
                        "the job")
                .asMapping("the job");
        user.write("job.yaml", YamlWriter.write(job.mapping("config")));
        user.write("packages.yaml", PACKAGES);
        user.write("more.yaml", more);
        user.timeout = Duration.ofHours(1);
        try (TestNetwork network =
                new TestNetwork(user, job.mapping("config").list("roles").size())) {
            network.useGivenPackages();
            network.addLogin(user, "tester");
            for (int host = 0; host < network.addresses.size(); host++) {
                network.on(host, hostSetup(user.home.resolve("disk" + host), job.mapping("requirements")));
            }
            return user.loligo("run --suite-path " + qa + " job.yaml packages.yaml more.yaml " + network.hosts());
        }
    }

    /** The volumes are sparse files. They and the logs are too large for the host's overlay, which is in memory. */
    private static String hostSetup(Path directory, Mapping requirements) {
        return """
                set -e
                mkdir -p %1$s/log/apt
                mount --bind %1$s/log /var/log
                for volume in $(seq %2$d); do truncate -s %3$dG %1$s/$volume; echo %1$s/$volume; done >/scratch_devs
                ip route add default via 192.0.2.1
                """.formatted(
                        directory,
                        requirements.count("volume_count").orElseThrow(),
                        requirements.count("volume_size").orElseThrow());
    }
}
