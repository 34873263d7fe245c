package io.loligo.runner.app;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.Checkup.Finding;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.WrongHostKey;
import io.loligo.runner.task.Command;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/**
 * Boots the smallest server with one volume, logs in, finds the volume, and deletes both. Each stage is one finding.
 */
final class TrialBoot implements Provisioner.Progress {
    /** The smallest machine to try. Smaller flavors exist, but a usual cloud image does not start on them. */
    private static final Map<String, Integer> SMALLEST = Map.of("ram", 512, "cpus", 1, "disk", 5);

    private static final Duration VOLUME_TIMEOUT = Duration.ofMinutes(2);

    private final Workspace workspace;
    private final ChosenCloud cloud;
    private final Consumer<Finding> report;
    private final RunMark mark = RunMark.of("doctor", RunMark.newId());
    private final AtomicReference<String> failedStage = new AtomicReference<>();
    private Lease lease = Lease.NOTHING;
    private String machines = "";

    TrialBoot(Workspace workspace, ChosenCloud cloud, Consumer<Finding> report) {
        this.workspace = workspace;
        this.cloud = cloud;
        this.report = report;
    }

    void run() throws InterruptedException {
        Provisioner provisioner = cloud.provisioner();
        try (Ssh ssh = workspace.newSsh()) {
            Finding boot = Finding.of("boot", () -> boot(provisioner));
            report.accept(new Finding(
                    boot.fine() ? "boot" : requireNonNullElse(failedStage.get(), "boot"), boot.fine(), boot.text()));
            if (boot.fine()) {
                checkLoginAndDisk(lease.machines().get(0), cloud.access(ssh));
            }
        } finally {
            Concurrently.shielded(() -> report.accept(Finding.of("delete", () -> {
                lease.destroy();
                provisioner.finish(mark);
                return "everything that this check made is gone";
            })));
        }
    }

    private String boot(Provisioner provisioner) throws InterruptedException {
        Requirements needs = Requirements.BUILT_IN.replacedBy(Mapping.of(
                Map.of(
                        "machine",
                        SMALLEST,
                        "volumes",
                        Map.of("count", cloud.enter().hasVolumes() ? 1 : 0, "size", 1)),
                Origin.BUILT_IN));
        MachineRequest request = new MachineRequest(mark, 1, 1, List.of(needs), OperatingSystem.of(Mapping.EMPTY));
        provisioner.check(List.of(request));
        Availability availability = provisioner.reserve(request, false, this);
        if (availability instanceof Availability.Shortage shortage) {
            waiting(shortage.what());
        }
        lease = ((Availability.Reserved) availability).reservation().acquire(this);
        return machines + "; it is at " + lease.machines().get(0).ssh().host();
    }

    private void checkLoginAndDisk(Machine machine, Access access) throws InterruptedException {
        Machine bare = new Machine(
                machine.id(),
                machine.name(),
                machine.ssh(),
                machine.address(),
                machine.flavor(),
                List.of(),
                machine.kind());
        Finding login = Finding.of("ssh", () -> logIn(bare, access));
        report.accept(login.fine() ? login : new Finding("ssh", false, login.text() + consoleEnd(machine)));
        if (login.fine() && !machine.disks().isEmpty()) {
            Duration timeLimit = Collections.min(List.of(access.timeout(), VOLUME_TIMEOUT));
            Finding disk = Finding.of("disk", () -> {
                try (AdminConnection connection =
                        new AdminConnection(machine, new Access(access.ssh(), access.routes(), timeLimit), lease)) {
                    return "the volume is " + connection.node().volumes().get(0);
                }
            });
            report.accept(
                    disk.fine()
                            ? disk
                            : new Finding(
                                    "disk",
                                    false,
                                    disk.text()
                                            + " Choose an image whose kernel has the driver for its disk bus, and whose disks show serial numbers: virtio or SCSI."));
        }
    }

    private String logIn(Machine machine, Access access) throws InterruptedException {
        try (AdminConnection connection = new AdminConnection(machine, access, lease)) {
            List<String> vouchedFor = lease.hostKeys(machine);
            if (!vouchedFor.isEmpty() && !vouchedFor.contains(connection.hostKey())) {
                throw new WrongHostKey(machine.ssh(), connection.hostKey(), "on its console");
            }
            String user = connection.output(Command.of("id", "-un").asRoot()).strip();
            return "logged in as " + machine.ssh() + ", and ran a command as " + user + "; "
                    + (vouchedFor.isEmpty()
                            ? "the cloud does not show host keys, so they are pinned on first use"
                            : "the host key is the one on the console");
        }
    }

    private String consoleEnd(Machine machine) throws InterruptedException {
        List<String> lines = lease.console(machine)
                .orElse("")
                .lines()
                .filter(line -> !line.isBlank())
                .map(Words::plain)
                .toList();
        return " If the server refuses the key, check that its image runs cloud-init, and try 'openstack.config-drive: true' in the site file."
                + (lines.isEmpty()
                        ? ""
                        : " Its console ends: "
                                + String.join(" | ", lines.subList(Math.max(0, lines.size() - 3), lines.size())));
    }

    /** Throws, since the trial does not wait for quota. */
    @Override
    public void waiting(String forWhat) {
        failedStage.set("quota");
        throw new UnavailableException("The trial boot would have to wait for " + forWhat
                + ". Delete some machines, as with 'loligo openstack --teardown', or have the quota raised.");
    }

    @Override
    public void booting(String what) {
        machines = what;
        note("Booting " + what + ".");
    }

    @Override
    public void failed(String stage) {
        failedStage.compareAndSet(null, stage);
    }

    @Override
    public void note(String text) {
        workspace.output().progress(text);
    }

    @Override
    public void evicted(List<String> machineIds, String why) {
        note(why);
    }

    @Override
    public void console(String machine, String log) {}
}
