package io.loligo.runner.tasks.ceph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Workbench;
import io.loligo.runner.plan.NamedStep;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the built-in Ceph tasks do with a job's keys. {@code CephIT} has real daemons. */
class CephTasksTest {
    private static final String ROLES = "roles: [[mon.a, osd.0, mds.a, client.0, client.1]]\n";

    @RegisterExtension
    final Workbench bench = new Workbench();

    @BeforeEach
    void planForRealMachines() {
        bench.localCloud = false;
    }

    @Test
    void theSuitesTemplateComesBetweenTheDefaultsAndTheJobsOwnOptions() throws Exception {
        bench.program("tasks/ceph.conf.template", """
                [global]
                \tchdir = ""
                  # a comment
                  osd pool default pg num = 16   # why
                  profile = "k=2 m=1 # kept"
                [mgr]
                  debug ms = 1
                """);
        Mapping template = Configuration.template(Mapping.EMPTY.with("suite_path", bench.directory));

        Map<String, Map<String, String>> conf =
                Configuration.read(template, Mapping.EMPTY.with("mgr", Map.of("debug-ms", 5)));

        assertThat(conf.get("global"))
                .containsAllEntriesOf(
                        Map.of("chdir", "\"\"", "osd_pool_default_pg_num", "16", "profile", "\"k=2 m=1 # kept\""));
        assertThat(conf.get("mgr")).isEqualTo(Map.of("debug_ms", "5"));
        bench.program("tasks/ceph.conf.template", "[global]\nno value");
        assertThatThrownBy(() -> bench.plan(ROLES + "suite_path: HERE\ntasks: [ceph: ]"))
                .hasMessageContaining("ceph.conf.template:2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        1 active+clean    | 2999 | 0 | ''
        1 active+degraded | 2999 | 1 | The last scrub could not start, since the placement groups are not clean: 1 pgs: 1 active+degraded
        1 active+clean    | 2001 | 1 | The last scrub did not reach these placement groups: 1.0
        """)
    void theLastScrubFailsUnlessEveryGroupIsCleanAndScrubbed(String state, int year, int status, String said)
            throws Exception {
        bench.program("bin/ceph", """
                #!/bin/sh
                case "$*" in
                *stat) echo '1 pgs: %s; 0 B data' ;;
                *dump*) echo '{"pg_stats": [{"pgid": "1.0", "last_deep_scrub_stamp": "%d-01-01T00:00:00"}]}' ;;
                esac
                """.formatted(state, year));
        ProcessBuilder scrub = new ProcessBuilder(
                "bash", "-c", Layout.SCRIPT.call("scrub", "1").text());
        scrub.environment().merge("PATH", bench.directory + "/bin", (path, first) -> first + ":" + path);

        Process process = scrub.redirectErrorStream(true).start();

        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8).strip())
                .isEqualTo(said);
        assertThat(process.waitFor()).isEqualTo(status);
    }

    @Test
    void aMountsOverridesApplyToAllClientsOrToOne() throws Exception {
        Map<Role, Mapping> seen = new LinkedHashMap<>();
        bench.tasks.add(new SimpleTask("probe", "", (config, plan) -> {
            Mapping overrides = plan.job().mapping("overrides").mapping("probe");
            seen.putAll(ClientConfig.read(
                    "probe", config, overrides, plan, List.of("mntopts", "mounted"), Optional.empty()));
            return Step.NOTHING;
        }));

        bench.plan(ROLES
                + "tasks: [probe: ]\noverrides: {probe: {mntopts: [a], client.1: {mntopts: [b], mounted: false}}}");

        assertThat(seen)
                .hasToString(
                        "{client.0={\"mntopts\":[\"a\"]}, client.1={\"mntopts\":[\"a\",\"b\"],\"mounted\":false}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        {tasks: [ceph: , kclient: ], overrides: {kclient: {syntax: v1}}}               | 'kclient' has no key 'syntax'
        {tasks: [ceph: , cfuse: ], overrides: {ceph-fuse: {client.0: {valgrind: []}}}} | 'cfuse' has no key 'valgrind'
        {tasks: [ceph: {flavor: crimson}]}                                             | does not start crimson's OSDs
        {tasks: [rbd.create_image: ]}                                                  | no earlier one starts the cluster
        {tasks: [ceph: , rbd.mount: [osd.0]]}                                          | is for client roles
        """)
    void whatCannotBeHonouredIsRefused(String job, String problem) {
        assertThatThrownBy(() -> bench.plan("{" + ROLES.strip() + ", " + job.substring(1)))
                .hasMessageContaining(problem);
    }

    @Test
    void olderSpellingsDottedIdsAndDisabledMountsArePlanned() throws Exception {
        List<PlannedJob> jobs = bench.plan("""
                roles: [[mon.a, osd.0, mds.a, client.0, ceph.client.mirror.0]]
                overrides: {kclient: {disabled: true}}
                tasks:
                - ceph:
                - cfuse: [client.0]
                - kclient:
                - rbd.create_image: {client.0: {image_name: i, image_size: 100}}
                - rbd.modprobe: [client.0]
                - rbd.dev_create: {client.0: i}
                - rbd.mkfs: {client.0: {image_name: i, fs_type: xfs}}
                - rbd.mount: {client.0: i}
                """);

        assertThat(jobs.get(0).steps())
                .filteredOn(NamedStep.class::isInstance)
                .map(step -> ((NamedStep) step).name())
                .containsExactly(
                        "ceph", "cfuse", "rbd.create_image", "rbd.modprobe", "rbd.dev_create", "rbd.mkfs", "rbd.mount");
    }
}
