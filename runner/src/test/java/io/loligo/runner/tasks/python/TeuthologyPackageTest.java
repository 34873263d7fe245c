package io.loligo.runner.tasks.python;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.runner.Status;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each name of the Python package {@code teuthology}, on real SSH. Most of the tests are in {@code src/test/python}. */
class TeuthologyPackageTest {
    @RegisterExtension
    final PythonBench python = new PythonBench();

    @ParameterizedTest
    @ValueSource(strings = {"commands", "files", "daemons", "nodes", "helpers"})
    void itsOwnTestsPassInsideAJob(String module) throws Exception {
        python.site("brxnet: 10.1.0.0/16\narchive_upload: 'sftp://user:secret@host'");
        Path suite = Path.of("src/test/python").toAbsolutePath();

        python.bench.run("""
                suite_path: %s
                roles: [[mon.b, osd.0, client.0], [mon.a, c1.osd.1, c1.client.m.0]]
                openstack: [volumes: {count: 2, size: 1}]
                tasks: [checks: %s]
                """.formatted(suite, module));

        assertThat(python.bench.job(1).detail()).isEmpty();
        assertThat(python.bench.job(1).status()).isEqualTo(Status.PASS);
        assertThat(suite.resolve("tasks/__pycache__")).doesNotExist();
    }

    @Test
    void aBuildIsLookedUpInShamanAndARepositoryIsCheckedOut() throws Exception {
        WireMockServer shaman = new WireMockServer(
                WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());
        shaman.start();
        try {
            shaman.stubFor(WireMock.get(WireMock.urlPathEqualTo("/api/search"))
                    .withQueryParam("project", WireMock.equalTo("ceph"))
                    .withQueryParam("ref", WireMock.equalTo("next"))
                    .willReturn(WireMock.okJson("[{\"sha1\": \"abc\"}]")));
            python.site("shaman: {endpoint: 'http://127.0.0.1:" + shaman.port() + "/api/'}");
            python.module("build", """
                    from teuthology import packaging, repo_utils
                    def task(ctx, config):
                        (node,) = ctx.cluster.remotes
                        build = packaging.get_builder_project()("ceph", {"branch": "next"}, ctx=ctx, remote=node)
                        assert (build.distro.split("/")[0], build.arch) == (node.os.name, node.arch), build.distro
                        note(f"{build.project} {build._result.json()}")
                        misc.sh("git init -qb next repo; cd repo; echo text >file; git add .; git -c user.name=a -c user.email=a@b commit -qm one")
                        note(open(repo_utils.fetch_repo(os.path.abspath("repo"), "next") + "/file").read().strip())
                    """);

            assertThat(python.run("tasks: [build: ]").detail()).isEmpty();
            assertThat(python.bench.notes()).containsExactly("ceph [{'sha1': 'abc'}]", "text");
        } finally {
            shaman.stop();
        }
    }

    @Test
    void aPowerCutLosesTheRunningCommandsButNotTheJob() throws Exception {
        List<String> switched = new CopyOnWriteArrayList<>();
        python.bench.power = Optional.of(new PowerSwitch() {
            @Override
            public void off() {
                switched.add("off");
            }

            @Override
            public void on() {
                switched.add("on");
            }
        });
        python.module("cut", """
                from teuthology.exceptions import ConnectionLostError
                def task(ctx, config):
                    (node,) = ctx.cluster.remotes
                    checked, unchecked = (node.run(args="sleep 600", wait=False, check_status=it) for it in (True, False))
                    assert node.console.has_ipmi_credentials
                    node.console.power_off()
                    note(f"{unchecked.wait()} {unchecked.exitstatus}")
                    try:
                        checked.wait()
                    except ConnectionLostError as error:
                        note(error.command)
                    node.console.power_on()
                    assert node.console.check_status(60)
                    misc.reconnect(ctx, 60)
                    note(node.sh("echo back").strip())
                """);

        assertThat(python.run("tasks: [cut: , exec: {mon.a: [echo java >>NOTES]}]")
                        .detail())
                .isEmpty();
        assertThat(switched).containsExactly("off", "on");
        assertThat(python.bench.notes()).containsExactly("None -1", "sleep 600", "back", "java");
    }
}
