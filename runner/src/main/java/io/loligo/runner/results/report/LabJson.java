package io.loligo.runner.results.report;

import io.loligo.facets.yaml.Fields;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.ProcessLeases;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Optional;

/** The lab as the commands and the page's API give it. A host has the keys that paddles gives one. */
public final class LabJson {
    private LabJson() {}

    public static Map<String, Object> host(Host host) {
        Host.Traits traits = host.traits();
        return Fields.of(
                "name",
                host.name(),
                "description",
                Optional.of(host.description()).filter(text -> !text.isEmpty()),
                "up",
                host.up(),
                "machine_type",
                traits.machineType(),
                "arch",
                traits.arch(),
                "os_type",
                traits.osType(),
                "os_version",
                traits.osVersion(),
                "labels",
                traits.labels(),
                "is_vm",
                host.slot().isPresent(),
                "vm_host",
                host.slot().map(Host.Slot::hypervisor),
                "mac_address",
                host.slot().flatMap(Host.Slot::mac),
                "locked",
                host.lock().isPresent(),
                "locked_by",
                host.lock().map(Host.Lock::owner),
                "locked_since",
                host.lock()
                        .map(lock -> DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSSSSS")
                                .format(lock.since().atOffset(ZoneOffset.UTC))),
                "leased",
                host.servesAJob(),
                "ssh_pub_key",
                host.hostKey(),
                "target",
                host.target());
    }

    public static Map<String, Object> waiting(JobQueue.Waiting job) {
        return Fields.of(
                "run",
                job.run(),
                "id",
                job.job(),
                "description",
                job.description(),
                "tube",
                job.tube(),
                "priority",
                job.priority(),
                "waits_for",
                job.detail());
    }

    public static Map<String, Object> tube(JobQueue.Tube tube) {
        return Fields.of("name", tube.name(), "count", tube.count(), "paused", tube.paused());
    }

    public static Map<String, Object> worker(ProcessLeases.Seen seen) {
        return Fields.of(
                "name",
                seen.holder().name(),
                "tubes",
                seen.holder().tubes(),
                "seats",
                seen.holder().maxJobs(),
                "jobs",
                seen.jobs(),
                "started",
                seen.startedAt(),
                "silence",
                seen.silence());
    }
}
