package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.ConsoleKeys;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** One job's servers, volumes and addresses. */
record OpenStackLease(Cloud cloud, BootOptions options, Admission.Claim claim, List<Machine> machines)
        implements Lease {
    /**
     * How long to wait for host keys when the console shows no sign of cloud-init. A console can lag behind its guest.
     */
    private static final Duration CONSOLE_LAG = Duration.ofSeconds(20);
    /**
     * How long to wait for host keys while the console shows cloud-init running, even if SSH said that it has finished.
     */
    private static final Duration CLOUD_INIT_TIME = Duration.ofMinutes(5);

    private static final Pattern FINISHED = Pattern.compile("Cloud-init v\\. \\S+ finished");

    @Override
    public List<String> hostKeys(Machine machine) throws InterruptedException {
        Deadline lag = Deadline.after(CONSOLE_LAG);
        Deadline cloudInit = Deadline.after(CLOUD_INIT_TIME);
        try (ReportedWait wait =
                ReportedWait.start("cloud-init to print the host keys of " + machine.name() + " on its console")) {
            while (true) {
                Optional<String> console = console(machine);
                List<String> keys = console.map(ConsoleKeys::in).orElse(List.of());
                if (console.isEmpty()
                        || !keys.isEmpty()
                        || FINISHED.matcher(console.get()).find()) {
                    return keys;
                }
                wait.saw(Words.plain(console.get().strip().replaceAll("(?s).*\n", "")));
                if (!(console.get().contains("Cloud-init v.") ? cloudInit : lag).pause()) {
                    return keys;
                }
            }
        }
    }

    @Override
    public Optional<String> adviceIfUnreachable(Machine machine) {
        CloudCatalog.Placement placement = claim.blueprint.placement();
        if (placement.floatingNetwork().isPresent()) {
            return Optional.of(
                    "Check that --allow-from admits this machine, and that it can reach the cloud's floating addresses.");
        }
        return Optional.of("The server has no floating address. If this machine cannot reach the network '"
                + placement.network().name() + "', give --floating-network"
                + (placement.externalNetworks().isEmpty()
                        ? ""
                        : " (" + Words.choices(placement.externalNetworks()) + ")")
                + " or --jump-host.");
    }

    @Override
    public Optional<String> console(Machine machine) throws InterruptedException {
        return cloud.nova.console(machine.id());
    }

    @Override
    public Optional<PowerSwitch> power(Machine machine) {
        return machine.kind() == Machine.Kind.SANDBOX
                ? Optional.empty()
                : Optional.of(new ServerPower(cloud.nova, machine));
    }

    @Override
    public void keep() throws InterruptedException {
        keepAs(options.expiring(new Labels(Map.of()).with(Labels.KEPT, Instant.now())));
    }

    void keepAs(Labels kept) throws InterruptedException {
        try {
            Concurrently.forEach(machines, machine -> labelIfPresent(machine, kept));
        } finally {
            claim.release(true);
        }
    }

    /** A server that someone has deleted meanwhile needs no label, and is no fault of the cloud. */
    private void labelIfPresent(Machine machine, Labels labels) throws InterruptedException {
        try {
            cloud.nova.addLabels(machine.id(), labels);
        } catch (ApiException e) {
            if (e.status() != 404) {
                throw e;
            }
        }
    }

    @Override
    public void destroy() throws InterruptedException {
        Marks marks = claim.marks;
        // If a claim was interrupted, some of the machine's resources still have the earlier run's marks.
        Predicate<Marks> own =
                marks.isReusable() ? other -> cloud.isOurs(other) && other.job().equals(marks.job()) : marks::equals;
        claim.startDeleting();
        try {
            new Sweep(cloud, resource -> resource.isMarked(own), claim.needs, gone -> {}).run();
            cloud.spareAddresses.giveBack(marks);
        } finally {
            claim.release(false);
        }
    }
}
