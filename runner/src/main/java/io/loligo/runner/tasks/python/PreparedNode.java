package io.loligo.runner.tasks.python;

import io.loligo.facets.job.Role;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.TaskFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/**
 * A node that has the helper programs which Python tasks call.
 *
 * @param path the PATH for the tasks' commands, which covers the helpers and the system's programs
 * @param timeZone as a value of {@code TZ}
 */
record PreparedNode(Node node, ToPython.NodeFacts facts, String home, String path, String timeZone) {
    private static final Script SCRIPT =
            Script.of(PreparedNode.class, "nodes.sh").withChanges();
    /** The helper programs, as alternating names and texts. */
    private static final List<String> HELPERS = List.of(
            "adjust-ulimits",
            Script.of(PreparedNode.class, "adjust-ulimits").text(),
            "ceph-coverage",
            Script.of(PreparedNode.class, "ceph-coverage").text(),
            "daemon-helper",
            PythonFiles.text("node_programs/daemon_helper.py"),
            "stdin-killer",
            PythonFiles.text("node_programs/stdin_killer.py"));

    /** Prepares every node. The files that this puts on the nodes are removed when the context unwinds. */
    static List<PreparedNode> all(Context context, Path suite, boolean localCloud) throws InterruptedException {
        Queue<Context.Work> undo = new ConcurrentLinkedQueue<>();
        context.onUnwind(() -> Concurrent.onEach(undo, Context.Work::run));
        try {
            return Concurrent.map(context.nodes(), node -> prepare(node, suite, localCloud, undo));
        } catch (TaskFailure e) {
            throw new InfrastructureFailure(
                    "Cannot make the nodes ready for Python tasks: " + e.getMessage() + "\n" + e.output(), e);
        }
    }

    private static PreparedNode prepare(Node node, Path suite, boolean localCloud, Queue<Context.Work> undo)
            throws InterruptedException {
        Map<String, String> output = new HashMap<>();
        node.output(SCRIPT.call("describe_node", localCloud ? "" : "try-sudo"))
                .lines()
                .map(line -> line.split("=", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> output.put(pair[0], pair[1]));
        String path = output.getOrDefault("path", "/usr/bin:/bin:/usr/sbin:/sbin");
        if (output.containsKey("root")) {
            installForAll(node, undo);
        } else {
            path = installPrivately(node, localCloud, undo) + ":" + path;
        }
        if (Files.isRegularFile(suite.resolve("valgrind.supp"))) {
            String copy = node.testDirectory() + "/valgrind.supp";
            undo.add(() -> node.remove(copy));
            node.run(Command.script("cat >" + Command.quote(copy)).reading(suite.resolve("valgrind.supp")));
        }
        if (node.hasPowerControl()) {
            // Flush to disk, so that a power cut cannot lose the test directory, the helpers or new host keys.
            node.run(Command.of("sync"));
        }
        ToPython.NodeFacts facts = new ToPython.NodeFacts(
                node.name(),
                node.ssh().user(),
                node.address(),
                node.ipAddress(),
                node.ssh().port(),
                localCloud
                        ? List.of()
                        : List.of(output.getOrDefault("names", "").strip().split(" +")),
                node.roles().stream().map(Role::name).toList(),
                node.volumes(),
                node.hasPowerControl());
        return new PreparedNode(
                node, facts, output.getOrDefault("home", ""), path, output.getOrDefault("zone", "UTC0"));
    }

    /** Installs the helpers in /usr/bin, the one directory that sudo searches on every system. */
    private static void installForAll(Node node, Queue<Context.Work> undo) throws InterruptedException {
        String change = "helpers-" + UUID.randomUUID().toString().substring(0, 8);
        undo.add(() -> node.run(SCRIPT.call("undo", change).asRoot()));
        node.run(SCRIPT.call(
                        "install_helpers",
                        Stream.concat(Stream.of(change), HELPERS.stream()).toList())
                .shownAs("install the helper programs in /usr/bin")
                .asRoot());
    }

    /** Installs the helpers in a temporary directory, and returns that directory. */
    private static String installPrivately(Node node, boolean localCloud, Queue<Context.Work> undo)
            throws InterruptedException {
        List<String> programs = new ArrayList<>(HELPERS);
        if (localCloud) {
            programs.addAll(
                    List.of("sudo", Script.of(PreparedNode.class, "sudo").text()));
        }
        String output = node.output(SCRIPT.call("install_private_helpers", programs)
                        .shownAs("install the helper programs in a temporary directory"))
                .strip();
        // Take only the last line, since a login script may print lines of its own.
        String directory = output.substring(output.lastIndexOf('\n') + 1);
        undo.add(() -> node.remove(directory));
        return directory;
    }
}
