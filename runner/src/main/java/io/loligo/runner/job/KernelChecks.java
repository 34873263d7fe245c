package io.loligo.runner.job;

import static java.util.Objects.requireNonNull;

import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.remote.Scripts;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * Saves each node's kernel log and core dumps, and fails the job for a kernel fault or a core dump. The two checks share
 * their commands, since every job pays for each command as root.
 */
final class KernelChecks implements Step {
    private static final Script SCRIPT =
            Scripts.joined(KernelChecks.class, "core-dumps.sh", "kernel-log.sh", "kernel-checks.sh");

    /** The line that ends the list of core dumps in the output of the script's checks. */
    private static final Pattern END_OF_CORES = Pattern.compile("(?m)^--$");

    private final List<RemoteNode> nodes;
    private final List<Pattern> ignored;
    private final Map<RemoteNode, String> marks = new ConcurrentHashMap<>();

    /** What one check has found on each node. */
    private record Found(Map<RemoteNode, TaskFailure> faults, Map<RemoteNode, TaskFailure> cores) {
        Found() {
            this(new ConcurrentHashMap<>(), new ConcurrentHashMap<>());
        }
    }

    KernelChecks(List<RemoteNode> nodes, List<Pattern> ignored) {
        this.nodes = nodes;
        this.ignored = ignored;
    }

    @Override
    public void start(Context context) throws InterruptedException {
        List<RemoteNode> checked = withKernelAccess(nodes);
        Found found = new Found();
        // This unwinds last, so that a kernel fault is the job's reason even if there are core dumps too.
        context.onUnwind(() -> {
            if (!found.cores.isEmpty()) {
                throw first(found.cores).orElseThrow();
            }
        });
        context.onUnwind(() -> Concurrent.onEach(checked, node -> {
            check("finish_kernel_checks", node, found);
            if (found.faults.containsKey(node)) {
                throw requireNonNull(found.faults.get(node));
            }
        }));
        context.atOnce(checked, node -> {
            String mark = node.outputOfStep(SCRIPT.call("start_kernel_checks", coresArgument(node)))
                    .strip();
            if (mark.isEmpty()) {
                context.log("The kernel log of " + node.name() + " cannot be read, so it is not scanned.");
            } else {
                marks.put(node, mark);
                node.beforeEachReboot(
                        () -> node.run(SCRIPT.call("save_before_reboot", mark).asRoot()));
            }
        });
    }

    /** Looks for a kernel fault or a core dump while the job still runs. This changes nothing on the nodes. */
    Optional<TaskFailure> findFailure(List<RemoteNode> among) throws InterruptedException {
        Found found = new Found();
        Concurrent.onEach(withKernelAccess(among), node -> check("preview_kernel_checks", node, found));
        return first(found.faults).or(() -> first(found.cores));
    }

    private static List<RemoteNode> withKernelAccess(List<RemoteNode> among) {
        return among.stream().filter(RemoteNode::hasKernelAccess).toList();
    }

    private Optional<TaskFailure> first(Map<RemoteNode, TaskFailure> failures) {
        return nodes.stream().filter(failures::containsKey).findFirst().map(failures::get);
    }

    /** Catching core dumps changes a kernel setting, which not every machine allows. */
    private static String coresArgument(RemoteNode node) {
        return node.machine().kind().mayBeChanged() ? "cores" : "no-cores";
    }

    private void check(String function, RemoteNode node, Found found) throws InterruptedException {
        String[] coresAndLog = END_OF_CORES.split(
                node.outputOfStep(SCRIPT.call(function, coresArgument(node), marks.getOrDefault(node, ""))), 2);
        if (!coresAndLog[0].isBlank()) {
            found.cores.put(node, new TaskFailure("Found coredumps on " + node.ssh(), coresAndLog[0].strip()));
        }
        KernelLog.firstFault(coresAndLog[1].strip(), ignored)
                .ifPresent(fault -> found.faults.put(
                        node,
                        new TaskFailure(
                                "'" + fault + "' in syslog",
                                "The rest is in remote/" + node.name() + "/syslog/kern.log.gz.")));
    }
}
