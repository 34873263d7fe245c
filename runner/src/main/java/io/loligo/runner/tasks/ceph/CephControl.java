package io.loligo.runner.tasks.ceph;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.util.List;

/** The tasks that act on a running cluster. */
public final class CephControl {
    private CephControl() {}

    /** Reads a task's config. A list is short for the key {@code daemons}. */
    private static Mapping keys(String task, Value config, List<String> known) {
        return TaskConfig.shorthand(config, "daemons").allowOnly("'" + task + "'", known);
    }

    private static List<Role> daemons(Mapping keys, Layout layout, Plan plan) {
        return keys.get("daemons").map(names -> Daemon.select(plan, names)).orElse(layout.daemons());
    }

    /** Stops and starts daemons, one after another. */
    public static final class Restart implements Task {
        @Override
        public String name() {
            return "ceph.restart";
        }

        @Override
        public String help() {
            return """
                    Restarts Ceph daemons one after another, and waits for HEALTH_OK.

                        - ceph.restart: [osd.0, 'mon.*']      # short for 'daemons'
                        - ceph.restart:
                            daemons: [osd.0]                  # default: all of the cluster's daemons
                            wait-for-healthy: false           # default: true
                            wait-for-osds-up: true            # wait for the OSDs even so; default: false
                            cluster: ceph                     # the default
                    """;
        }

        @Override
        public Step plan(Value config, Plan plan) {
            Mapping keys = keys(name(), config, List.of("daemons", "cluster", "wait-for-healthy", "wait-for-osds-up"));
            Layout layout = Layout.planned(keys.text("cluster").orElse("ceph"), config, plan);
            List<Role> roles = daemons(keys, layout, plan);
            boolean healthy = keys.flag("wait-for-healthy").orElse(true);
            boolean waits = healthy || keys.flag("wait-for-osds-up").orElse(false);
            return context -> {
                for (Role role : roles) {
                    Daemon.of(context, role).tell(Daemon.Verb.STOP);
                    if (role.type().equals("osd") && waits) {
                        // Otherwise the map may still show the stopped OSD as up, and the cluster as healthy.
                        layout.first(context).run(layout.call("admin", "osd", "down", role.id()));
                    }
                    Daemon.of(context, role).tell(Daemon.Verb.START);
                }
                if (waits) {
                    layout.await(healthy, context);
                }
            };
        }
    }

    /** Stops daemons. */
    public static final class Stop implements Task {
        @Override
        public String name() {
            return "ceph.stop";
        }

        @Override
        public String help() {
            return """
                    Stops Ceph daemons. ceph.restart starts them again.

                        - ceph.stop: [osd.0, 'mds.*']      # short for 'daemons'
                        - ceph.stop: {daemons: [osd.0], cluster: ceph}

                    'daemons' defaults to all of the cluster's daemons, and 'cluster' to ceph.
                    """;
        }

        @Override
        public Step plan(Value config, Plan plan) {
            Mapping keys = keys(name(), config, List.of("daemons", "cluster"));
            List<Role> roles = daemons(keys, Layout.planned(keys.text("cluster").orElse("ceph"), config, plan), plan);
            return context ->
                    context.atOnce(roles, role -> Daemon.of(context, role).tell(Daemon.Verb.STOP));
        }
    }

    /** Waits until the cluster is healthy. */
    public static final class Healthy implements Task {
        @Override
        public String name() {
            return "ceph.healthy";
        }

        @Override
        public String help() {
            return """
                    Waits until the OSDs are up, the placement groups are clean, and the cluster reports HEALTH_OK.

                        - ceph.healthy:
                        - ceph.healthy: {cluster: backup}    # default: ceph

                    The job fails after 15 minutes of waiting for the OSDs, or for health.
                    """;
        }

        @Override
        public Step plan(Value config, Plan plan) {
            Layout layout = Layout.planned(
                    config.asMapping("the config of 'ceph.healthy'")
                            .allowOnly("'ceph.healthy'", List.of("cluster"))
                            .text("cluster")
                            .orElse("ceph"),
                    config,
                    plan);
            return context -> layout.await(true, context);
        }
    }
}
