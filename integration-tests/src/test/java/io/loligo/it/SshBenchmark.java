package io.loligo.it;

import static java.util.stream.Collectors.joining;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Loligo, OpenSSH and Ansible against one OpenSSH server. Start-up is taken out by subtracting a run with no work. */
class SshBenchmark {
    static final String LINES = "yes " + "x".repeat(99) + " | head -c 1000000000";
    static final String MAKE_FILES = "mkdir large small; head -c 1000000000 /dev/urandom >large/file;"
            + " head -c 40960000 /dev/urandom | split -b 4096 -a 4 - small/";

    private static final int TIMES = 3;

    /** The cost of masking is smaller than the noise of writing 1 GB, so it takes many rounds to see. */
    private static final int MASKING_ROUNDS = 15;

    @RegisterExtension
    final User user = new User();

    private OpenSshServer server;
    private String ssh;

    @BeforeEach
    void startServer() throws Exception {
        server = new OpenSshServer(user.home.resolve("server"));
        user.timeout = Duration.ofMinutes(10);
        user.variables.put("LOLIGO_JAVA_OPTIONS", "-Xmx256m");
        user.write("known_hosts", server.knownHostsLine());
        ssh = "ssh -F "
                + user.write(
                        "config",
                        "Host node\n HostName 127.0.0.1\n Port %d\n IdentityFile %s\n UserKnownHostsFile %3$s/known_hosts\n ControlPath %3$s/shared\n Ciphers aes128-gcm@openssh.com\n"
                                .formatted(server.port, server.clientKey, user.home))
                + " ";
        user.start(List.of("sh", "-c", "exec " + ssh + "-MN node"));
        await().until(() -> Files.exists(user.home.resolve("shared")));
    }

    @AfterEach
    void stopServer() {
        server.close();
    }

    @Test
    void oneCommand() throws Exception {
        Programs.required("ansible-playbook");
        double own = loligo("exec: {a.0: " + Collections.nCopies(1000, "'true'") + "}") / 1000;
        double openSsh = shell("for i in $(seq 300); do " + ssh + "node true; done") / 300;
        Figures.print(
                "a command: Loligo %.1f ms, OpenSSH %.1f ms (%.2f of its time)",
                own * 1000, openSsh * 1000, own / openSsh);
        for (String module : List.of("raw", "command")) {
            double ansible = (ansible(module, 31) - ansible(module, 1)) / 30;
            Figures.print(
                    "Ansible's %s: %.0f ms (Loligo is %.1f times as fast)", module, ansible * 1000, ansible / own);
        }
    }

    @Test
    void output() throws Exception {
        compare(
                "1 GB of output in lines of 100 bytes",
                loligo("pexec: {a.0: ['" + LINES + "']}"),
                shell(ssh + "node '" + LINES + "' >out"));
        Figures.print(
                "in a 256 MB heap: 2 GB of output %.1f s, one line of 200 MB %.1f s",
                loligo("pexec: {a.0: ['%1$s', '%1$s']}".formatted(LINES)),
                loligo("pexec: {a.0: ['head -c 200000000 /dev/zero | tr -c x x']}"));
    }

    /** The lines are a program's log, since one repeated letter would flatter the search. The two jobs take turns. */
    @Test
    void masking() throws Exception {
        Random random = new Random(1);
        user.write(
                "lines",
                IntStream.range(0, 100_000)
                        .mapToObj(line ->
                                "2026-01-05T10:%02d INFO request %s from client-%d took %d ms, wrote key /data/%x\n"
                                        .formatted(
                                                line % 60,
                                                new UUID(random.nextLong(), random.nextLong()),
                                                random.nextInt(99),
                                                random.nextInt(999),
                                                random.nextInt()))
                        .collect(joining()));
        user.variables.putAll(Map.of(
                "TOKEN",
                "ghp_R4nd0mT0k3nOfTheUsualLength0123456789",
                "PASSWORD",
                "c0rrect-h0rse",
                "KEY",
                new UUID(1, -77).toString()));
        String tasks = "tasks: [pexec: {a.0: ['for i in $(seq 90); do cat " + user.home + "/lines; done']}]\n";
        double[] masked = new double[MASKING_ROUNDS];
        double[] plain = new double[MASKING_ROUNDS];
        user.write("masked.yaml", server.job() + tasks + "secrets: [TOKEN, PASSWORD, KEY]");
        user.write("plain.yaml", server.job() + tasks);
        for (int turn = 0; turn < 2 * MASKING_ROUNDS; turn++) {
            // In the order ABBA, so that neither job always follows the other.
            boolean masks = turn % 4 == 0 || turn % 4 == 3;
            (masks ? masked : plain)[turn / 2] = once(command(masks ? "masked.yaml" : "plain.yaml"));
        }
        double idle = job("nop: ");
        Figures.print(
                "1 GB of output with three secrets and with none: %.2f s and %.2f s (%.2f of the speed)",
                Figures.median(masked) - idle,
                Figures.median(plain) - idle,
                (Figures.median(plain) - idle) / (Figures.median(masked) - idle));
    }

    /** Both sides first link the files into a directory, and remove that directory afterwards, as a job does. */
    @Test
    void fetching() throws Exception {
        Programs.run("sh", "-c", "cd $0; " + MAKE_FILES, user.home.toString());
        double idle = job("nop: ");
        for (String name : List.of("large", "small")) {
            String what = name.equals("large") ? "fetching one file of 1 GB" : "fetching 10,000 files of 4 kB";
            String tasks = "tasks: [pexec: {a.0: ['cp -rl " + user.home + "/" + name + " $TESTDIR/archive']}]\n";
            double openSsh = shell(
                    "mkdir out; %1$s node 'cp -rl %2$s/%3$s %2$s/linked && tar -C %2$s -cf - linked && rm -r %2$s/linked' | tar -C out -xf -"
                            .formatted(ssh, user.home, name));
            compare(what, wholeJob(tasks) - idle, openSsh);
            if (name.equals("large")) {
                compare(
                        what + ", with compression turned off",
                        wholeJob(tasks + "log-compress-min-size: 1TB") - idle,
                        openSsh);
            }
        }
    }

    private static void compare(String what, double own, double openSsh) {
        Figures.print("%s: Loligo %.2f s, OpenSSH %.2f s (%.2f of its speed)", what, own, openSsh, openSsh / own);
    }

    private double loligo(String task) throws Exception {
        return job(task) - job("nop: ");
    }

    private double job(String task) throws Exception {
        return wholeJob("tasks: [" + task + "]");
    }

    private double wholeJob(String keys) throws Exception {
        user.write("job.yaml", server.job() + keys);
        return shell(command("job.yaml"));
    }

    private String command(String job) {
        return User.CHECKOUT + "/bin/loligo run " + job + " --quiet --archive out --key-filename " + server.clientKey;
    }

    private double ansible(String module, int commands) throws Exception {
        user.write(
                "play.yaml",
                "- {hosts: all, gather_facts: false, tasks: " + Collections.nCopies(commands, module + ": 'true'")
                        + "}");
        return shell(
                "LC_ALL=C.UTF-8 ANSIBLE_PIPELINING=true ANSIBLE_REMOTE_TMP=$HOME/tmp ANSIBLE_SSH_ARGS='-F config -o ControlPath=shared' ansible-playbook -i node, play.yaml");
    }

    private double shell(String script) throws Exception {
        return Figures.median(TIMES, () -> once(script));
    }

    private double once(String script) throws Exception {
        Programs.run("sh", "-c", "rm -rf $0/out; sync", user.home.toString());
        return Figures.seconds(
                () -> user.start(List.of("sh", "-ec", script)).finish().exited(0));
    }
}
