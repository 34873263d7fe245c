package io.loligo.runner.tasks.ceph;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskFailure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Starts a Ceph cluster. */
public final class Ceph implements Task {
    /**
     * The keys after "flavor" have no effect here. They configure the obsolete FileStore, or tell {@code install} which
     * build to take.
     */
    private static final List<String> KEYS = List.of(
            "cluster",
            "conf",
            "crush_tunables",
            "log-ignorelist",
            "log-whitelist",
            "wait-for-healthy",
            "wait-for-scrub",
            "flavor",
            "sha1",
            "branch",
            "fs",
            "mkfs_options",
            "mount_options",
            "block_journal",
            "tmpfs_journal");

    private record Settings(
            Map<String, Map<String, String>> conf,
            String tunables,
            List<Pattern> ignored,
            boolean awaitsHealth,
            boolean scrubs) {}

    @Override
    public String name() {
        return "ceph";
    }

    @Override
    public String help() {
        return """
                Starts a Ceph cluster on the mon, mgr, osd and mds roles, and waits for HEALTH_OK.

                    - ceph:
                        conf: {global: {osd pool default size: 3}}    # options for ceph.conf, by section
                        log-ignorelist: [slow request]    # regular expressions for cluster log lines to ignore
                        crush_tunables: default           # the default
                        wait-for-healthy: true            # false waits only until the OSDs are up; default: true
                        wait-for-scrub: true              # scrub at unwinding; default: true
                        cluster: ceph                     # the default; a role such as backup.mon.a is in the cluster 'backup'

                Each OSD uses BlueStore on one of its node's volumes, which is wiped, or on a file if no volume is left. With no
                mgr role, mgr.x runs on the first monitor's node. The cluster gets a pool named rbd and, if it has an mds role, a
                file system. The suite's tasks/ceph.conf.template is applied first if it exists, and 'conf' overrides it.

                Unwinding scrubs the cluster, saves its logs and removes it. The job fails if a placement group stays unclean or
                unscrubbed, or if the cluster log has an [ERR], [WRN] or [SEC] line. The daemon.* tasks and 'thrash' work on
                Ceph's daemons, and the health warnings that they cause are ignored.

                'log-whitelist' is an older name for 'log-ignorelist'. A crimson 'flavor' is refused. Any other flavor has no
                effect, and neither have sha1, branch, fs, mkfs_options, mount_options, block_journal and tmpfs_journal.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        plan.requireRealMachines(config, "'ceph' changes the files and disks of the machine");
        Mapping keys = plan.overridden(name(), config.asMapping("the config of 'ceph'"))
                .allowOnly("'ceph'", KEYS);
        if (keys.text("flavor").filter(flavor -> flavor.startsWith("crimson")).isPresent()) {
            throw keys.originOf("flavor")
                    .problem(
                            "the built-in 'ceph' does not start crimson's OSDs. Run this job with Ceph's own Python tasks.");
        }
        Layout layout = Layout.of(keys.text("cluster").orElse("ceph"), config, plan);
        plan.shared(Layout.Planned.class, Layout.Planned::new).byName.put(layout.name(), layout);
        layout.daemons().forEach(role -> Daemon.announce(plan, role));
        Settings settings = new Settings(
                Configuration.read(Configuration.template(plan.job()), keys.mapping("conf")),
                keys.text("crush_tunables").orElse("default"),
                Stream.of("log-ignorelist", "log-whitelist")
                        .flatMap(key -> keys.list(key).stream())
                        .map(line -> line.asPattern("an item of 'log-ignorelist'"))
                        .toList(),
                keys.flag("wait-for-healthy").orElse(true),
                keys.flag("wait-for-scrub").orElse(true));
        return context -> {
            configure(layout, settings, context);
            start(layout, settings, context);
        };
    }

    private static void configure(Layout layout, Settings settings, Context context) throws InterruptedException {
        String fsid = UUID.randomUUID().toString();
        Map<String, String> monitors = new LinkedHashMap<>();
        for (Role monitor : layout.of("mon")) {
            monitors.put(
                    monitor.id(),
                    "[v2:" + layout.address(monitor, false, context) + ",v1:" + layout.address(monitor, true, context)
                            + "]");
        }
        String conf = Configuration.write(
                settings.conf, fsid, monitors.values(), layout.of("osd").size());
        context.atOnce(layout.nodes(context), node -> {
            Layout.change(layout.name(), context, node, conf, "claim_node", List.of());
            context.onUnwind(() -> node.run(layout.call("save_logs", context.isPassing() ? "" : "stores")));
        });
        String secrets = layout.first(context)
                .output(layout.call(
                        "found_cluster",
                        Stream.concat(
                                        Stream.of(fsid),
                                        monitors.entrySet().stream()
                                                .flatMap(monitor -> Stream.of(monitor.getKey(), monitor.getValue())))
                                .toArray(String[]::new)));
        context.atOnce(
                layout.nodes(context),
                node -> node.run(layout.call("join_cluster").reading(secrets)));
    }

    private static void start(Layout layout, Settings settings, Context context) throws InterruptedException {
        startAll(layout, layout.of("mon"), context);
        context.atOnce(
                layout.of("client"), client -> context.node(client).run(layout.call("make_client", client.id())));
        startAll(
                layout,
                Stream.of("mgr", "osd", "mds")
                        .flatMap(type -> layout.of(type).stream())
                        .toList(),
                context);
        layout.await(false, context);
        if (!layout.of("osd").isEmpty()) {
            layout.first(context)
                    .run(layout.call(
                            "make_pools", settings.tunables, layout.of("mds").isEmpty() ? "" : "fs"));
        }
        layout.await(settings.awaitsHealth, context);
        layout.first(context).run(layout.call("mark_log", ClusterLog.UP));
        context.onUnwind(() -> inspect(layout, settings, context));
    }

    private static void startAll(Layout layout, List<Role> roles, Context context) throws InterruptedException {
        context.atOnce(roles, role -> {
            Node node = layout.node(role, context);
            node.run(
                    role.type().equals("osd")
                            ? layout.call("make_osd", role.id(), layout.device(role, context))
                            : layout.call("make_" + role.type(), Layout.id(role)));
            String program = Command.quote(
                    List.of("ceph-" + role.type(), "-f", "--cluster", layout.name(), "-i", Layout.id(role)));
            Daemon.start(
                    context,
                    node,
                    role,
                    Command.script("ulimit -c unlimited -n 65536 || true; exec " + program)
                            .shownAs(program)
                            .asRoot(),
                    Optional.empty(),
                    false);
        });
    }

    /**
     * Scrubs the cluster and checks its log. This runs before the daemons stop, since stopping them fills the log with
     * warnings.
     */
    private static void inspect(Layout layout, Settings settings, Context context) throws InterruptedException {
        Node first = layout.first(context);
        List<Daemon> daemons =
                layout.daemons().stream().map(role -> Daemon.of(context, role)).toList();
        if (context.isPassing()
                && daemons.stream().allMatch(Daemon::isRunning)
                && settings.scrubs
                && !layout.of("osd").isEmpty()) {
            try {
                first.run(layout.call("scrub", "120"));
            } catch (TaskFailure e) {
                throw new TaskFailure(
                        e.output()
                                .lines()
                                .reduce((earlier, later) -> later)
                                .filter(line -> line.startsWith("The last scrub"))
                                .orElse(Words.cause(e)),
                        e.output());
            }
        }
        if (context.isPassing()
                && layout.of("mon").stream()
                        .allMatch(monitor -> Daemon.of(context, monitor).isRunning())) {
            first.run(layout.call("mark_log", "loligo: the job is over"));
        }
        Optional<String> line = ClusterLog.mostSevere(
                first.output(layout.call("grave_lines")).lines().toList(),
                settings.ignored,
                daemons.stream().anyMatch(Daemon::wasStruck));
        if (line.isPresent()) {
            throw new TaskFailure("\"" + line.get() + "\" in cluster log");
        }
    }
}
