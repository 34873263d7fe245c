package io.loligo.runner.tasks.ceph;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Mounts CephFS for client roles at the path where workunits expect it, until the task is unwound. */
public abstract sealed class Mount implements Task {
    private static final List<String> OPTIONS = List.of("mounted", "mount_timeout", "mount_wait", "mntopts");

    /** The key under {@code overrides} that holds this task's options. */
    private final String family;

    private final String function;

    private Mount(String family, String function) {
        this.family = family;
        this.function = function;
    }

    @Override
    public final Step plan(Value config, Plan plan) {
        plan.requireRealMachines(config, "'" + name() + "' mounts a file system on the machine");
        List<Step> mounts = new ArrayList<>();
        Map<Role, Mapping> clients = ClientConfig.read(
                name(), config, plan.job().mapping("overrides").mapping(family), plan, OPTIONS, Optional.empty());
        clients.forEach((client, keys) -> {
            Layout layout = Layout.planned(client.cluster(), config, plan);
            if (layout.of("mds").isEmpty()) {
                throw config.origin().problem("'" + name() + "' needs a file system. Give the cluster an mds role.");
            }
            // Loligo always waits for the mount, so mount_wait only extends the timeout.
            Duration limit = keys.duration("mount_timeout")
                    .orElse(Duration.ofMinutes(5))
                    .plus(keys.duration("mount_wait").orElse(Duration.ZERO));
            String options = String.join(",", keys.texts("mntopts"));
            if (keys.flag("mounted").orElse(true)) {
                mounts.add(context -> mount(layout, client, limit, options, context));
            }
        });
        return clients.isEmpty() ? Step.NOTHING : context -> context.atOnce(mounts, mount -> mount.start(context));
    }

    private void mount(Layout layout, Role client, Duration limit, String options, Context context)
            throws InterruptedException {
        Node node = context.node(client);
        // With ms_mode the kernel uses Ceph's v2 protocol, for which the monitors listen on other ports.
        boolean old = !options.matches("(.*,)?ms_mode=(?!legacy).*");
        String monitors =
                String.join(",", Concurrent.map(layout.of("mon"), monitor -> layout.address(monitor, old, context)));
        Layout.change(
                client.cluster(),
                context,
                node,
                "",
                function,
                List.of(client.id(), node.mountPoint(client), Long.toString(limit.toSeconds()), options, monitors));
    }

    /** CephFS through FUSE. */
    public static sealed class Fuse extends Mount {
        public Fuse() {
            super("ceph-fuse", "mount_fuse");
        }

        @Override
        public String name() {
            return "ceph-fuse";
        }

        @Override
        public String help() {
            return """
                    Mounts CephFS with ceph-fuse at $TESTDIR/mnt.<id>, until the task is unwound.

                        - ceph-fuse: [client.0]       # default: every client
                        - ceph-fuse:
                            client.0:                 # or all
                              mount_timeout: 60       # default: 5m
                              mount_wait: 0           # added to that timeout; default: 0
                              mntopts: [noatime]      # mount options
                              mounted: true           # false skips this client; default: true

                    'disabled: true' beside the roles skips the task.
                    """;
        }
    }

    /** The name that {@code ceph-fuse} has in teuthology's oldest documents. */
    public static final class OldFuse extends Fuse {
        @Override
        public String name() {
            return "cfuse";
        }

        @Override
        public String help() {
            return "The older name of ceph-fuse.\n\n    - cfuse: [client.0]\n";
        }
    }

    /** CephFS through the kernel. */
    public static final class Kernel extends Mount {
        public Kernel() {
            super("kclient", "mount_kernel");
        }

        @Override
        public String name() {
            return "kclient";
        }

        @Override
        public String help() {
            return """
                    Mounts CephFS with the kernel's client at $TESTDIR/mnt.<id>, until the task is unwound.

                        - kclient: [client.0]         # default: every client
                        - kclient: {client.0: {mntopts: [nowsync]}}

                    The keys mntopts, mount_timeout, mount_wait, mounted and disabled work as in 'ceph-fuse'.
                    """;
        }
    }
}
