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
record KernelChecks(List<RemoteNode> nodes, List<Pattern> ignored) implements Step {
    private static final Script SCRIPT =
            Scripts.joined(KernelChecks.class, "core-dumps.sh", "kernel-log.sh", "kernel-checks.sh");

    /** The line that ends the list of core dumps in the output of {@code finish_kernel_checks}. */
    private static final Pattern END_OF_CORES = Pattern.compile("(?m)^--$");

    @Override
    public void start(Context context) throws InterruptedException {
        List<RemoteNode> checked =
                nodes.stream().filter(RemoteNode::hasKernelAccess).toList();
        Map<RemoteNode, String> marks = new ConcurrentHashMap<>();
        Map<RemoteNode, String> cores = new ConcurrentHashMap<>();
        // This unwinds last, so that a kernel fault is the job's reason even if there are core dumps too.
        context.onUnwind(() -> {
            Optional<RemoteNode> first =
                    checked.stream().filter(cores::containsKey).findFirst();
            if (first.isPresent()) {
                throw new TaskFailure(
                        "Found coredumps on " + first.get().ssh(), requireNonNull(cores.get(first.get())));
            }
        });
        context.onUnwind(() -> Concurrent.onEach(checked, node -> finish(node, marks.getOrDefault(node, ""), cores)));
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

    /** Catching core dumps changes a kernel setting, which not every machine allows. */
    private static String coresArgument(RemoteNode node) {
        return node.machine().kind().mayBeChanged() ? "cores" : "no-cores";
    }

    private void finish(RemoteNode node, String mark, Map<RemoteNode, String> cores) throws InterruptedException {
        String[] coresAndLog = END_OF_CORES.split(
                node.outputOfStep(SCRIPT.call("finish_kernel_checks", coresArgument(node), mark)), 2);
        if (!coresAndLog[0].isBlank()) {
            cores.put(node, coresAndLog[0].strip());
        }
        Optional<String> fault = KernelLog.firstFault(coresAndLog[1].strip(), ignored);
        if (fault.isPresent()) {
            throw new TaskFailure(
                    "'" + fault.get() + "' in syslog", "The rest is in remote/" + node.name() + "/syslog/kern.log.gz.");
        }
    }
}
