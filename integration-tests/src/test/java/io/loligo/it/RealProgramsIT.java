package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.runner.TestPorts;
import io.loligo.runner.store.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Programs that Loligo works with, and that are too large or too rare for every build to need them. */
@Tag("real-programs")
class RealProgramsIT {
    /** Two builds with the same repository id, as chacra has them. All of the system's directories that change are private. */
    private static final String TWO_BUILDS = """
            set -e; cd "$1"; export HOME=$PWD
            for place in /etc /opt /var; do
                mkdir -p upper$place work$place
                mount -t overlay overlay -o lowerdir=$place,upperdir=upper$place,workdir=work$place $place
            done
            mkdir -p /etc/yum.repos.d /etc/dnf/vars; echo 9 >/etc/dnf/vars/releasever
            for v in 1 2; do
                printf 'Name: probe\\nVersion: %s\\nRelease: 1\\nSummary: s\\nLicense: l\\nBuildArch: noarch\\n%%description\\n%%install\\n' $v >spec
                printf 'mkdir -p %%{buildroot}/opt; echo %s >%%{buildroot}/opt/probe\\n%%files\\n/opt/probe\\n' $v >>spec
                rpmbuild --quiet -bb --define "_rpmdir $PWD/$v" spec; createrepo_c -q $v
            done
            . "$2"
            build() { printf '[probe]\\nname=probe\\nbaseurl=file://%s\\ngpgcheck=0\\n' "$PWD/$1"; }
            build 1 | add_repository a; install_packages install a 1-1 probe; grep -x 1 /opt/probe
            build 2 | add_repository b; install_packages upgrade b '' probe; grep -x 2 /opt/probe
            if install_packages upgrade a '' probe; then exit 1; fi
            list_installed | grep -x probe; remove_packages probe; remove_repository a; remove_repository b
            test ! -e /opt/probe -a -z "$(ls /etc/yum.repos.d)"
            """;

    @RegisterExtension
    final User user = new User();

    @Test
    void dnfUpgradesBetweenTwoBuildsWhoseRepositoriesHaveOneId() throws Exception {
        Programs.required("dnf");
        Programs.required("createrepo_c");

        assertThat(Programs.run(
                        "unshare",
                        "--mount",
                        "--net",
                        "bash",
                        "-c",
                        TWO_BUILDS,
                        "test",
                        user.home.toString(),
                        User.CHECKOUT + "/runner/src/main/resources/io/loligo/runner/tasks/packages/dnf.sh"))
                .containsSubsequence("Installed: probe 1-1", "Installed: probe 2-1", "does not downgrade");
    }

    @Test
    void theStoreWorksBehindPgBouncer() throws Exception {
        try (TestDatabase database = new TestDatabase()) {
            int port = TestPorts.next();
            Path config = user.write("pgbouncer.ini", """
                    [databases]
                    postgres = host=127.0.0.1 port=%s user=postgres
                    [pgbouncer]
                    listen_addr = 127.0.0.1
                    listen_port = %d
                    unix_socket_dir =
                    auth_type = any
                    %s
                    """.formatted(
                            database.url().replaceAll(".*:([0-9]+)/.*", "$1"),
                            port,
                            OpenSshServer.LOGIN.equals("root") ? "user = nobody" : ""));
            user.start(List.of(Programs.required("pgbouncer"), config.toString()))
                    .awaitErr("process up");
            user.variables.put("LOLIGO_STORE", "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres");
            user.write("job.yaml", "tasks: [print: hello]");

            user.call("run job.yaml --name pooled").exited(0);

            assertThat(user.call("ls latest").exited(0).out()).contains("pass");
        }
    }

    /** {@code -Dloligo.autotest} and {@code -Dloligo.autotest.tests} name the two git repositories. Python 2 must be on the PATH. */
    @Test
    void upstreamsAutotestClientRuns() throws Exception {
        assumeTrue(System.getProperty("loligo.autotest") != null, "-Dloligo.autotest names no repository");
        String job =
                "tasks: [autotest: {source: {repo: " + System.getProperty("loligo.autotest") + "}, %s client.0: [%s]}]";
        String tests = "tests: {repo: " + System.getProperty("loligo.autotest.tests") + "},";
        // The client is root only in a user namespace, so it cannot touch this machine's kernel.
        try (OpenSshServer server = new OpenSshServer(
                user.home.resolve("server"),
                "ForceCommand exec unshare --map-root-user --net sh -c \"$SSH_ORIGINAL_COMMAND\"",
                "SetEnv HOME=HERE PATH=" + System.getenv("PATH"))) {
            String run = "run job.yaml --key-filename " + server.clientKey;

            user.write("job.yaml", server.job() + job.formatted("", "sleeptest"));
            assertThat(user.call(run).exited(2).err()).contains("submodule client/tests");
            user.write("job.yaml", server.job() + job.formatted(tests, "sleeptest"));
            user.call(run).exited(0);
            user.write("job.yaml", server.job() + job.formatted(tests, "error_test_fail"));
            user.call(run).exited(1);
        }
    }
}
