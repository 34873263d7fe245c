package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The tasks that change a system, on a Debian guest. It makes its own packages, and so needs no outside network. */
@Tag("real-cloud")
class RealTasksIT {
    private static final String BUILD_PACKAGES = """
        - pexec:
            sudo: true
            a.0:
            - for v in 1 2 3; do
            - mkdir -p /srv/$v /tmp/p/DEBIAN /tmp/p/opt; echo $v >/tmp/p/opt/probe
            - 'printf "Package: probe\\nVersion: $v.0\\nArchitecture: all\\nMaintainer: none\\nDescription: none\\n" >/tmp/p/DEBIAN/control'
            - dpkg-deb -b /tmp/p /srv/$v/probe.deb; cd /srv/$v
            - '(cat /tmp/p/DEBIAN/control; printf "Filename: ./probe.deb\\nSize: $(stat -c %s probe.deb)\\nSHA256: $(sha256sum <probe.deb | cut -c -64)\\n") >Packages'
            - done
        - background_exec: {a.0: python3 -m http.server 8123 --directory /srv}
        - exec: {a.0: ['curl -sS --retry 60 --retry-delay 2 --retry-connrefused -o /dev/null http://127.0.0.1:8123/']}
        """;

    @RegisterExtension
    final User user = new User();

    private String cluster;
    private HttpServer shaman;

    @BeforeEach
    void startShaman() throws IOException, InterruptedException {
        cluster = RealCloud.admit(user).replace("--name", "--cluster");
        shaman = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        String url = "http://127.0.0.1:" + shaman.getAddress().getPort();
        shaman.createContext("/", request -> {
            String reply = request.getRequestURI()
                            .toString()
                            .matches("/search.*project=probe.*distros=debian%2F\\d+%2F\\w+&ref=next")
                    ? "[{\"chacra_url\": \"" + url + "/build/\", \"extra\": {\"package_manager_version\": \"3.0\"}}]"
                    : request.getRequestURI().getPath().equals("/build/repo")
                            ? "deb [trusted=yes] http://127.0.0.1:8123/3 ./"
                            : "[]";
            request.sendResponseHeaders(200, reply.length());
            request.getResponseBody().write(reply.getBytes(UTF_8));
            request.close();
        });
        shaman.start();
        user.write(
                ".teuthology.yaml", "{openstack: {machine: {ram: 2000, disk: 10}}, shaman: {endpoint: '" + url + "'}}");
    }

    @AfterEach
    void tearDown() throws Exception {
        shaman.stop(0);
        user.loligo("openstack --teardown " + cluster).exited(0);
    }

    private User.Result run(String job) throws Exception {
        user.write("job.yaml", "roles: [[a.0]]\n" + job);
        return user.loligo("run job.yaml --machine-type openstack --archive out " + cluster);
    }

    @Test
    void packagesComeAndGoAndNeverDown() throws Exception {
        User.Result run = run("tasks:\n- clock:\n" + BUILD_PACKAGES + """
            - install: {project: probe, repo: 'http://127.0.0.1:8123/1'}
            - exec: {a.0: [grep -x 1 /opt/probe]}
            - install.upgrade: {a.0: {branch: next}}
            - exec: {a.0: [grep -x 3 /opt/probe]}
            - install.upgrade: {all: {repo: 'http://127.0.0.1:8123/2'}}
            """).exited(1);

        assertThat(run.out()).as(run.err()).contains("probe 2.0 is older than the installed 3.0");
        assertThat(run.err()).contains("ms from this machine's");
        assertThat(user.loligo(
                                "ssh latest 1 a.0 -- sudo find / /etc/apt -maxdepth 2 -xdev -name *probe* -not -name modprobe*")
                        .exited(0)
                        .out())
                .doesNotContain("probe");
    }

    @Test
    void coresAndKernelFaultsAreFoundAcrossAReboot() throws Exception {
        User.Result run = run("""
            openstack: [volumes: {count: 1}]
            syslog: {ignorelist: [excused]}
            tasks:
            - exec: {a.0: ['echo "BUG: excused" >/dev/kmsg; echo "BUG: planted" >/dev/kmsg; touch /run/before']}
            - background_exec: {a.0: sleep 6000}
            - reboot:
            - pexec: {a.0: ['test ! -e /run/before -a -b $LOLIGO_VOLUME_0', ulimit -c unlimited, 'timeout -s SEGV 5 sleep 60 || true']}
            """).exited(1);

        assertThat(run.out()).as(run.err()).contains("BUG: planted' in syslog");
        assertThat(run.err()).containsSubsequence("BUG: planted' in syslog", "Unwinding task", "Found coredumps on");
        assertThat(RunArchive.files(user.home.resolve("out/remote")))
                .map(Path::toString)
                .anyMatch(file -> file.endsWith(".core"))
                .anyMatch(file -> file.endsWith("coredump/sleep"))
                .anyMatch(file -> file.endsWith("kern.log.gz"));
    }

    @Test
    void aCoreDumpFailsTheJobBeforeTheCleanUp() throws Exception {
        User.Result run = run("""
            tasks:
            - background_exec: {a.0: sleep 6000}
            - pexec: {a.0: [ulimit -c unlimited, 'timeout -s SEGV 5 sleep 60 || true']}
            """).exited(1);

        assertThat(run.err()).containsSubsequence("Found coredumps on", "Unwinding task");
    }

    @Test
    void aPythonTaskCutsThePowerRebootsAndReachesAPort() throws Exception {
        Programs.requirePythonForTasks();
        user.write(
                "tasks/restarts.py",
                Files.readString(Path.of(getClass().getResource("/restarts.py").toURI())));

        run("openstack: [volumes: {count: 1}]\ntasks: [restarts: , exec: {a.0: ['true']}]")
                .exited(0);
    }

    /** {@code -Dloligo.kernel} names a job file that installs another kernel, since that depends on the image. */
    @Test
    void anotherKernelIsBooted() throws Exception {
        assumeTrue(System.getProperty("loligo.kernel") != null, "-Dloligo.kernel names no job");

        assertThat(run(Files.readString(Path.of(System.getProperty("loligo.kernel"))))
                        .exited(0)
                        .err())
                .containsSubsequence("sudo reboot", "runs the kernel");
    }
}
