package io.loligo.runner.tasks.ceph;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Makes and mounts a file system on an RBD image, for client roles. The task {@code rbd} runs all five stages, and each
 * stage is also a task.
 */
public abstract sealed class Rbd implements Task {
    private static final List<String> OPTIONS = List.of("image_name", "image_size", "image_format", "fs_type");

    private enum Stage {
        CREATE_IMAGE,
        MODPROBE,
        DEV_CREATE,
        MKFS,
        MOUNT;

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final List<Stage> stages;
    private final String help;

    private Rbd(String help, Stage... stages) {
        this.stages = List.of(stages);
        this.help = help;
    }

    @Override
    public final String name() {
        return stages.size() == 1 ? "rbd." + stages.get(0).word() : "rbd";
    }

    @Override
    public final String help() {
        return help;
    }

    @Override
    public final Step plan(Value config, Plan plan) {
        plan.requireRealMachines(config, "'" + name() + "' changes the block devices of the machine");
        List<Step> clients = new ArrayList<>();
        ClientConfig.read(name(), config, Mapping.EMPTY, plan, OPTIONS, Optional.of("image_name"))
                .forEach((client, keys) -> {
                    // Only this stage needs the built-in 'ceph', so the later ones also work with Ceph's Python tasks.
                    if (stages.contains(Stage.CREATE_IMAGE)
                            && Layout.planned(client.cluster(), config, plan)
                                    .of("osd")
                                    .isEmpty()) {
                        throw config.origin().problem("'" + name() + "' needs a cluster that has OSDs.");
                    }
                    List<Step> steps = stages.stream()
                            .map(stage -> step(stage, client, keys))
                            .toList();
                    clients.add(context -> {
                        for (Step step : steps) {
                            step.start(context);
                        }
                    });
                });
        return clients.isEmpty() ? Step.NOTHING : context -> context.atOnce(clients, client -> client.start(context));
    }

    private static Step step(Stage stage, Role client, Mapping keys) {
        String image = keys.text("image_name").orElse("testimage." + client);
        List<String> more = stage == Stage.CREATE_IMAGE
                ? List.of(
                        keys.count("image_size").orElse(10_240).toString(),
                        keys.count("image_format").orElse(2).toString())
                : List.of(keys.text("fs_type").orElse("ext4"));
        return context -> {
            Node node = context.node(client);
            Layout.change(
                    client.cluster(),
                    context,
                    node,
                    "",
                    "rbd_" + stage.word(),
                    Stream.concat(Stream.of(client.id(), node.mountPoint(client), image), more.stream())
                            .toList());
        };
    }

    public static final class Whole extends Rbd {
        public Whole() {
            super("""
                    Makes an RBD image for each client, maps it, and mounts a new file system on it at $TESTDIR/mnt.<id>.

                        - rbd:
                            client.0: {image_name: testimage.client.0, image_size: 10240, image_format: 2, fs_type: ext4}

                    The example shows the defaults. The size is in MB. A role's value may also be just the image's name. The config
                    may be a list of roles; 'all', or no config, means every client. 'disabled: true' beside the roles skips the task.
                    Unwinding removes the image. The rbd.* tasks run one step each, and take the same config.
                    """, Stage.values());
        }
    }

    public static final class CreateImage extends Rbd {
        public CreateImage() {
            super(
                    "Makes an RBD image for each client: the first step of rbd.\n\n    - rbd.create_image: {client.0: {image_name: testimage, image_size: 100}}\n",
                    Stage.CREATE_IMAGE);
        }
    }

    public static final class Modprobe extends Rbd {
        public Modprobe() {
            super(
                    "Loads the kernel's rbd module: the second step of rbd.\n\n    - rbd.modprobe: [client.0]\n",
                    Stage.MODPROBE);
        }
    }

    public static final class DevCreate extends Rbd {
        public DevCreate() {
            super(
                    "Maps each client's image as a block device: the third step of rbd.\n\n    - rbd.dev_create: {client.0: testimage}\n",
                    Stage.DEV_CREATE);
        }
    }

    public static final class Mkfs extends Rbd {
        public Mkfs() {
            super(
                    "Makes a file system on each client's mapped image: the fourth step of rbd.\n\n    - rbd.mkfs: {client.0: {image_name: testimage, fs_type: xfs}}\n",
                    Stage.MKFS);
        }
    }

    public static final class MountImage extends Rbd {
        public MountImage() {
            super(
                    "Mounts each client's mapped image at $TESTDIR/mnt.<id>: the last step of rbd.\n\n    - rbd.mount: {client.0: testimage}\n",
                    Stage.MOUNT);
        }
    }
}
