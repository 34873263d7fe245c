package io.loligo.runner.tasks.setup;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/** The tasks that set up volumes and files for a test, and clean up after it. */
public final class SetupTasks {
    static final Script SCRIPT = Script.of(SetupTasks.class, "setup.sh").withChanges();

    public static final List<Task> ALL = List.of(
            new SimpleTask("scratch", """
                    Makes logical volumes on each node. Later commands find them in $LOLIGO_SCRATCH_<NAME>.

                        - scratch: {volumes: {disk0: 1G, meta0: 32M}, hosts: [drbd]}

                    They come from the job's 'volume_group' (--volume-group), which is scratch unless given. A group that is missing
                    is made on 'device', or else on the node's first volume. The job's 'cleanup' says whether they are removed.
                    """, SetupTasks::planScratch),
            new SimpleTask("cleanup", """
                    Runs tasks when it is unwound, if the job's 'cleanup' (--cleanup) says so: success (the default), always or never.

                        - cleanup: [exec: {all-hosts: [drbdadm down r0]}]
                    """, (config, plan) -> {
                Cleanup policy = Cleanup.of(plan);
                List<Step> steps = plan.entries(config.asList("the config of 'cleanup'"));
                return context -> context.onUnwind(() -> context.run(policy.applies(context) ? steps : List.of()));
            }),
            new Render(),
            new SimpleTask("bundle", """
                    Unpacks a tarball or a directory in $TESTDIR/bundle on each node, until it is unwound.

                        - bundle: 'https://builds.example.org/tests.{arch}.tar.bz2'    # or a file
                        - bundle: {repo: ../tests.git, revision: main, path: 'suites/{arch}', into: tests}

                    {arch} is the node's own. This machine fetches them, so the nodes need no outside network.
                    """, (config, plan) -> Bundle.of(config, "bundle", plan)));

    private SetupTasks() {}

    private static Step planScratch(Value config, Plan plan) {
        plan.requireRealMachines(config, "'scratch' changes the disks of the machine");
        Mapping keys = TaskConfig.keys("scratch", config, plan, "volumes", "hosts", "device");
        String group = plan.job().text("volume_group").orElse("scratch");
        Map<String, String> sizes = new LinkedHashMap<>();
        for (Entry<Value> volume : TaskConfig.required(keys, "volumes")
                .asMapping("'volumes', as in {disk0: 1G},")
                .entries()) {
            if (!Command.isVariableName(volume.key().text())
                    || !volume.value().asText("a size").matches("(?i)[0-9.]+[kmgt]")) {
                throw volume.key()
                        .origin()
                        .problem("a volume has a name of letters and digits, and a size with a unit, as in disk0: 1G.");
            }
            sizes.put(volume.key().text(), volume.value().asText("a size"));
        }
        Cleanup policy = Cleanup.of(plan);
        Predicate<Node> hosts = TaskConfig.hosts(keys, plan);
        Optional<String> device = keys.text("device");
        return context -> {
            // A unique prefix avoids a clash with volumes that an earlier job left for debugging.
            String prefix = "loligo_" + UUID.randomUUID().toString().substring(0, 6) + "_";
            context.atOnce(context.nodes(hosts), node -> {
                for (Map.Entry<String, String> volume : sizes.entrySet()) {
                    SCRIPT.change(
                            context,
                            node,
                            () -> policy.applies(context),
                            "make_volume",
                            group,
                            device.or(() -> node.volumes().stream().findFirst()).orElse(""),
                            prefix + volume.getKey(),
                            volume.getValue());
                    node.export(
                            "LOLIGO_SCRATCH_" + volume.getKey().toUpperCase(Locale.ROOT),
                            "/dev/" + group + "/" + prefix + volume.getKey());
                }
            });
        };
    }
}
