package io.loligo.runner.job;

import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import java.util.List;

/** Runs the site's {@code prepare} tasks on each machine that has no ready marker, and then writes the marker. */
record Preparation(List<RemoteNode> nodes, List<Step> steps) implements Step {
    private static final String MARKER = "~/.loligo-ready";

    @Override
    public void start(Context context) throws InterruptedException {
        context.atOnce(steps.isEmpty() ? List.of() : nodes, node -> {
            if (!node.output(Command.script("[ ! -e " + MARKER + " -a ! -e /ceph-qa-ready ] || echo ready"))
                    .contains("ready")) {
                ((TaskContext) context)
                        .preparing(node.withRoles(List.of(JobSettings.PREPARED_ROLE)))
                        .run(steps);
                node.run(Command.script("date >" + MARKER));
            }
        });
    }
}
