package io.loligo.runner.results.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.ProcessLeases;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;

/** The JSON form of the lab, for the commands and the page's API. Keys may be added, but never changed. */
public final class LabJson {
    private static final DateTimeFormatter PADDLES_TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSSSSS");

    private LabJson() {}

    /** A host, with the same keys as a node in paddles. */
    public record HostEntry(
            String name,
            Optional<String> description,
            boolean up,
            String machineType,
            String arch,
            String osType,
            String osVersion,
            List<String> labels,
            @JsonProperty("is_vm") boolean vm,
            Optional<String> vmHost,
            Optional<String> macAddress,
            boolean locked,
            Optional<String> lockedBy,
            Optional<String> lockedSince,
            boolean leased,
            Optional<String> sshPubKey,
            String target) {
        public static HostEntry of(Host host) {
            Host.Traits traits = host.traits();
            return new HostEntry(
                    host.name(),
                    Optional.of(host.description()).filter(text -> !text.isEmpty()),
                    host.up(),
                    traits.machineType(),
                    traits.arch(),
                    traits.osType(),
                    traits.osVersion(),
                    traits.labels(),
                    host.slot().isPresent(),
                    host.slot().map(Host.Slot::hypervisor),
                    host.slot().flatMap(Host.Slot::mac),
                    host.lock().isPresent(),
                    host.lock().map(Host.Lock::owner),
                    host.lock().map(lock -> PADDLES_TIME.format(lock.since().atOffset(ZoneOffset.UTC))),
                    host.servesAJob(),
                    host.hostKey(),
                    host.target());
        }
    }

    public record WaitingJob(String run, int id, String description, String tube, int priority, String waitsFor) {
        public static WaitingJob of(JobQueue.Waiting job) {
            return new WaitingJob(job.run(), job.job(), job.description(), job.tube(), job.priority(), job.detail());
        }
    }

    /** A worker. {@code seats} is how many jobs it runs at once. */
    public record WorkerEntry(String name, List<String> tubes, int seats, int jobs, Instant started, Duration silence) {
        public static WorkerEntry of(ProcessLeases.HolderStatus seen) {
            return new WorkerEntry(
                    seen.holder().name(),
                    seen.holder().tubes(),
                    seen.holder().maxJobs(),
                    seen.jobs(),
                    seen.startedAt(),
                    seen.silence());
        }
    }
}
