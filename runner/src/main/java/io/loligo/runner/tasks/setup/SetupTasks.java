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
                    Makes LVM logical volumes on each node. Later commands find their paths in $LOLIGO_SCRATCH_<NAME>.

                        - scratch: {volumes: {disk0: 1G, meta0: 32M}, hosts: [drbd]}

                    'volumes' is required, and maps names to sizes. 'hosts' defaults to every node. The volumes are made in the job's
                    'volume_group' (--volume-group; default: scratch). If that group is missing, it is made on 'device' (default: the
                    node's first volume). The job's 'cleanup' setting decides whether unwinding removes the volumes.
                    """, SetupTasks::planScratch),
            new SimpleTask("cleanup", """
                    Runs a list of tasks at unwinding, if the job's 'cleanup' setting allows it.

                        - cleanup: [exec: {all-hosts: [drbdadm down r0]}]

                    The setting is the job's top-level 'cleanup', or --cleanup. With success (the default), the tasks run only if the
                    job has not failed. The other values are always and never.
                    """, (config, plan) -> {
                Cleanup policy = Cleanup.of(plan);
                List<Step> steps = plan.entries(config.asList("the config of 'cleanup'"));
                return context -> context.onUnwind(() -> context.run(policy.applies(context) ? steps : List.of()));
            }),
            new Render(),
            new SimpleTask("bundle", """
                    Unpacks a tarball or copies a directory into $TESTDIR on each node, and removes it when the task is unwound.

                        - bundle: 'https://builds.example.org/tests.{arch}.tar.bz2'    # short for 'path'
                        - bundle: {repo: ../tests.git, revision: main, path: 'suites/{arch}', into: tests, hosts: [client]}

                    'path' (or 'url') is a file, a directory or a URL, in which {arch} stands for each node's architecture. With 'repo',
                    it is a path in that git repository at 'revision' (default: HEAD), and defaults to the whole tree. 'into' names the
                    new directory in $TESTDIR (default: bundle). 'hosts' defaults to every node.

                    This machine fetches the files, so the nodes need no access to the outside network.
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
