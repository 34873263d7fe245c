package io.loligo.runner.tasks.ceph;

import static java.util.stream.Collectors.toMap;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Mounts something of a cluster for client roles, where workunits look for it, until it is unwound. */
public abstract sealed class Mount implements Task {
    private final String function;
    private final List<String> options;

    private Mount(String function, String... options) {
        this.function = function;
        this.options = List.of(options);
    }

    /** Those that follow the client's id and its mount point. */
    abstract Concurrently.Work<Context, List<String>> arguments(Role client, Mapping keys, Layout layout);

    /** The config is null for every client, a list of roles, or roles with their options. */
    @Override
    public final Step plan(Value config, Plan plan) {
        plan.requireRealMachines(config, "'" + name() + "' mounts a file system on the machine");
        Mapping byRole = config instanceof Mapping given
                ? given
                : Mapping.of(
                        (config.isNull()
                                        ? List.of("all")
                                        : config.asOneOrMore().stream()
                                                .map(role -> role.asText("a role"))
                                                .toList())
                                .stream().collect(toMap(role -> role, role -> Map.of(), (first, again) -> first)),
                        config.origin());
        List<Step> mounts = new ArrayList<>();
        for (Entry<Value> entry : byRole.without("disabled").entries()) {
            Mapping keys = entry.value().asMapping("the options of a client").allowOnly("'" + name() + "'", options);
            for (Role client : entry.key().text().equals("all")
                    ? plan.rolesOfType("client", config)
                    : List.of(plan.role(entry.key()))) {
                Layout layout = Layout.planned(client.cluster(), config, plan);
                if (!client.type().equals("client")
                        || layout.of(function.equals("mount_rbd") ? "osd" : "mds")
                                .isEmpty()) {
                    throw config.origin()
                            .problem(
                                    "'" + name()
                                            + "' is for client roles, of a cluster that has OSDs and, for a file system, an mds role.");
                }
                Concurrently.Work<Context, List<String>> more = arguments(client, keys, layout);
                mounts.add(
                        !keys.flag("mounted").orElse(true)
                                ? Step.NOTHING
                                : context -> layout.change(
                                        context,
                                        context.node(client),
                                        "",
                                        function,
                                        Stream.concat(
                                                        Stream.of(
                                                                client.id(),
                                                                context.node(client)
                                                                        .mountPoint(client)),
                                                        more.apply(context).stream())
                                                .toArray(String[]::new)));
            }
        }
        return byRole.flag("disabled").orElse(false)
                ? Step.NOTHING
                : context -> context.atOnce(mounts, mount -> mount.start(context));
    }

    private static String timeout(Mapping keys) {
        return Long.toString(
                keys.duration("mount_timeout").orElse(Duration.ofMinutes(5)).toSeconds());
    }

    /** CephFS through FUSE. */
    public static final class Fuse extends Mount {
        public Fuse() {
            super("mount_fuse", "mounted", "mount_timeout");
        }

        @Override
        public String name() {
            return "ceph-fuse";
        }

        @Override
        public String help() {
            return "Mounts CephFS with ceph-fuse at $TESTDIR/mnt.<id>, for every client unless named.\n\n    - ceph-fuse: [client.0]\n    - ceph-fuse: {client.0: {mount_timeout: 60}}\n";
        }

        @Override
        Concurrently.Work<Context, List<String>> arguments(Role client, Mapping keys, Layout layout) {
            List<String> timeout = List.of(timeout(keys));
            return context -> timeout;
        }
    }

    /** CephFS through the kernel. */
    public static final class Kernel extends Mount {
        public Kernel() {
            super("mount_kernel", "mounted", "mount_timeout");
        }

        @Override
        public String name() {
            return "kclient";
        }

        @Override
        public String help() {
            return "Mounts CephFS with the kernel's client at $TESTDIR/mnt.<id>, for every client unless named.\n\n    - kclient: [client.0]\n";
        }

        @Override
        Concurrently.Work<Context, List<String>> arguments(Role client, Mapping keys, Layout layout) {
            String timeout = timeout(keys);
            return context -> List.of(
                    timeout,
                    String.join(
                            ",",
                            Concurrently.map(layout.of("mon"), monitor -> layout.address(monitor, true, context))));
        }
    }

    /** A file system on a block image. */
    public static final class Rbd extends Mount {
        public Rbd() {
            super("mount_rbd", "image_name", "image_size", "image_format", "fs_type");
        }

        @Override
        public String name() {
            return "rbd";
        }

        @Override
        public String help() {
            return """
                    Makes an RBD image for each client, maps it, and mounts a new file system on it at $TESTDIR/mnt.<id>.

                        - rbd:
                            client.0: {image_name: testimage.client.0, image_size: 10240, image_format: 2, fs_type: ext4}

                    Those are the defaults; the size is in MB. 'all' stands for every client. Unwinding removes the image.
                    """;
        }

        @Override
        Concurrently.Work<Context, List<String>> arguments(Role client, Mapping keys, Layout layout) {
            List<String> image = List.of(
                    keys.text("image_name").orElse("testimage." + client),
                    keys.count("image_size").orElse(10_240).toString(),
                    keys.count("image_format").orElse(2).toString(),
                    keys.text("fs_type").orElse("ext4"));
            return context -> image;
        }
    }
}
