package io.loligo.runner.job;

import static java.util.Objects.requireNonNull;

import io.loligo.runner.remote.RemoteNode;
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
import java.util.stream.Stream;

/** Saves what each node's kernel logs during the job, and fails the job for a line that tells of a fault. */
record KernelLog(List<RemoteNode> nodes, List<Pattern> ignored) implements Step {
    private static final Script SCRIPT = Script.of(KernelLog.class, "kernel-log.sh");

    /**
     * Lines about slowness, lock-order warnings and noisy programs. They are common on a loaded test machine, and are
     * not the test's fault.
     */
    private static final Pattern HARMLESS = Pattern.compile(String.join(
            "|",
            "task .* blocked for more than",
            "lockdep is turned off",
            "non-static key",
            "bad unlock balance",
            "inconsistent lock state",
            "\\*\\*\\* DEADLOCK \\*\\*\\*",
            "irq lock inversion",
            "NMI handler .* took too long",
            "recovery required on readonly",
            "CRON",
            "xfs_fsr",
            "DEBUG: fsize",
            "cloud-init",
            "container-storage-setup",
            "\\bsalt-(master|minion)",
            "ceph-create-keys",
            "ceph-crash",
            "tcmu-runner"));

    @Override
    public void start(Context context) throws InterruptedException {
        Map<RemoteNode, String> marks = new ConcurrentHashMap<>();
        context.onUnwind(() -> Concurrent.onEach(marks.keySet(), node -> {
            Optional<String> fault = firstFault(
                    node.output(SCRIPT.call("finish_kernel_log", requireNonNull(marks.get(node)))
                            .asRoot()),
                    ignored);
            if (fault.isPresent()) {
                throw new TaskFailure(
                        "'" + fault.get() + "' in syslog",
                        "The rest is in remote/" + node.name() + "/syslog/kern.log.gz.");
            }
        }));
        context.atOnce(nodes.stream().filter(RemoteNode::hasKernelAccess).toList(), node -> {
            String mark = node.output(SCRIPT.call("mark_kernel_log").asRoot()).strip();
            if (mark.isEmpty()) {
                context.log("The kernel log of " + node.name() + " cannot be read, so it is not scanned.");
            } else {
                marks.put(node, mark);
                node.beforeEachReboot(
                        () -> node.run(SCRIPT.call("save_kernel_log", mark).asRoot()));
            }
        });
    }

    static Optional<String> firstFault(String suspects, List<Pattern> ignored) {
        return suspects.lines()
                .filter(line -> Stream.concat(Stream.of(HARMLESS), ignored.stream())
                        .noneMatch(pattern -> pattern.matcher(line).find()))
                .findFirst();
    }
}
