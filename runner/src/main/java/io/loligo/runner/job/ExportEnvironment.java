package io.loligo.runner.job;

import io.loligo.runner.plan.JobEnvironment;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import java.util.List;

/**
 * Gives the tasks' commands the job's {@code env} and {@code secrets}. Loligo's own set-up and clean-up commands do not
 * get them.
 */
record ExportEnvironment(List<RemoteNode> nodes, JobSettings settings) implements Step {
    @Override
    public void start(Context context) throws InterruptedException {
        if (!settings.expected().metrics().isEmpty()) {
            // Both root and the login user append to the metrics file.
            context.atOnce(
                    nodes,
                    node -> node.run(Command.script(": >>\"$LOLIGO_METRICS\" && chmod 666 -- \"$LOLIGO_METRICS\"")));
        }
        JobEnvironment environment = settings.environment();
        if (!environment.all().isEmpty()) {
            List<Runnable> removals = nodes.stream()
                    .map(node -> node.setEnvironment(environment.variables(), environment.secrets()))
                    .toList();
            context.onUnwind(() -> removals.forEach(Runnable::run));
        }
    }
}
