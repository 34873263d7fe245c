package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives each job servers and volumes of its own, in a security group that the run shares. */
final class OpenStackProvisioner implements Provisioner {
    private static final Duration LONGEST_BACK_OFF = Duration.ofMinutes(1);

    private final Cloud cloud;
    private final BootOptions options;
    private final Admission admission;
    private final Boot.Shared shared;
    private final Map<String, RunGroup> groups = new ConcurrentHashMap<>();
    private final Set<Marks> booted = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Offer offer;

    OpenStackProvisioner(Cloud cloud, BootOptions options) {
        this.cloud = cloud;
        this.options = options;
        this.admission = new Admission(cloud);
        this.shared = new Boot.Shared(cloud, options, new Pace(options));
    }

    @Override
    public void check(List<MachineRequest> requests) throws InterruptedException {
        InputException.throwIfAny(Forecast.of(cloud, options, offer(), requests).problems());
    }

    @Override
    public boolean hasQuota() throws InterruptedException {
        return cloud.nova.quota().values().stream().anyMatch(allowance -> allowance.limit() >= 0);
    }

    @Override
    public List<Usage> usage() throws InterruptedException {
        return cloud.quota().entrySet().stream()
                .filter(quota -> quota.getValue().limit() > 0)
                .map(quota -> new Usage(
                        quota.getKey().unit(),
                        quota.getValue().used(),
                        quota.getValue().limit()))
                .toList();
    }

    @Override
    public void begin(String run, List<MachineRequest> requests, Notices notices) throws InterruptedException {
        Inventory inventory = cloud.inventory();
        Set<Marks> kept = inventory.keptJobs();
        remove(
                inventory,
                job -> job.run().equals(run) && !job.job().equals(Marks.ALL_JOBS) && !kept.contains(job),
                "what the run's earlier process had left",
                notices);
        Set<Marks> expired = inventory.expired();
        Set<String> live = inventory.liveRuns(expired::contains, notices::note);
        remove(inventory, job -> expired.contains(job) && !live.contains(job.run()), "what had expired", notices);
        for (OperatingSystem system :
                requests.stream().map(MachineRequest::system).distinct().toList()) {
            if (offer().image(system).id().isEmpty()) {
                new ImageUpload(cloud, options, cloud.marks(run, "image")).run(system, notices);
                offer = null;
            }
        }
    }

    @Override
    public void abandon(String run, Notices notices) throws InterruptedException {
        Inventory inventory = cloud.inventory();
        Set<Marks> kept = inventory.keptJobs().stream()
                .filter(job -> job.run().equals(run))
                .collect(toSet());
        remove(
                inventory,
                job -> job.run().equals(run)
                        && !kept.contains(job)
                        && (kept.isEmpty() || !job.job().equals(Marks.ALL_JOBS)),
                "what a lost worker had left",
                notices);
    }

    private void remove(Inventory inventory, Predicate<Marks> jobs, String what, Notices notices)
            throws InterruptedException {
        if (!inventory.of(jobs).isEmpty()) {
            List<Resource> gone = new ArrayList<>();
            cloud.tearDown(jobs, gone::add);
            notices.evicted(
                    gone.stream().map(Resource::id).toList(),
                    "Deleted " + what + ": "
                            + gone.stream()
                                    .map(resource -> resource.kind() + " " + resource.name())
                                    .collect(joining(", "))
                            + ".");
        }
    }

    @Override
    public Optional<Room> admit(Line line) throws InterruptedException {
        // A job with no nodes needs no image, and no room.
        Optional<MachineRequest> empty = line.candidates().stream()
                .filter(request -> request.nodes().isEmpty())
                .findFirst();
        if (empty.isPresent()) {
            return empty.map(request -> Room.with(request, Lease.NOTHING));
        }
        return admission.admit(line, offer()).map(claim -> new Room() {
            private final AtomicBoolean used = new AtomicBoolean();

            @Override
            public MachineRequest request() {
                return claim.request;
            }

            @Override
            public Lease acquire(Progress progress) throws InterruptedException {
                used.set(true);
                return bootWhenAllowed(claim, progress);
            }

            @Override
            public void giveUp() {
                if (!used.getAndSet(true)) {
                    claim.release(false);
                }
            }
        });
    }

    /** Others may have taken the room since it was counted. The job then gives back what it got, and waits whole. */
    private Lease bootWhenAllowed(Admission.Claim first, Progress progress) throws InterruptedException {
        Deadline deadline = Deadline.after(Admission.PATIENCE);
        Duration backOff = Duration.ofMillis(500);
        for (Admission.Claim claim = first;
                ;
                claim = admission
                        .admit(Line.of(first.request, progress), offer())
                        .orElseThrow()) {
            try {
                return boot(claim, progress);
            } catch (ApiException e) {
                if (!e.isOverQuota()) {
                    throw e;
                }
                progress.waiting("quota: " + e.reason());
                admission.makeRoomBlindly(progress);
                if (!deadline.pause(backOff)) {
                    throw e;
                }
                backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_BACK_OFF));
            }
        }
    }

    /** A failure is undone by marks rather than by ids, which also finds a resource whose reply never came. */
    private Lease boot(Admission.Claim claim, Progress progress) throws InterruptedException {
        try {
            booted.add(cloud.marks(claim.request));
            progress.booting(claim.blueprint.toString());
            Optional<String> group = groups.computeIfAbsent(
                            claim.request.run(), run -> new RunGroup(cloud, options, run))
                    .ensure(claim.blueprint.placement().network());
            return new OpenStackLease(cloud, options, claim, new Boot(shared, claim, group, progress).run());
        } catch (InterruptedException | RuntimeException failure) {
            try {
                Concurrently.shielded(new OpenStackLease(cloud, options, claim, List.of())::destroy);
            } catch (UnavailableException leak) {
                if (failure instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                }
                throw new UnavailableException(
                        requireNonNullElse(failure.getMessage(), "Interrupted.") + " " + leak.getMessage(), failure);
            }
            throw failure;
        }
    }

    /** A last look for what a job's own clean-up missed: a twin that came late, or a delete that failed. */
    @Override
    public void finish(String run) throws InterruptedException {
        RunGroup group = groups.remove(run);
        if (group != null) {
            group.end();
            Inventory inventory = cloud.inventory();
            Set<Marks> kept = inventory.keptJobs();
            Predicate<Marks> strays = job -> job.run().equals(run) && booted.contains(job) && !kept.contains(job);
            if (!inventory.of(strays).isEmpty()) {
                cloud.tearDown(strays, gone -> {});
            }
        }
        RunGroup.removeIfUnused(cloud, run);
    }

    private Offer offer() throws InterruptedException {
        Offer known = offer;
        if (known == null) {
            known = new Offer(cloud, options);
            offer = known;
        }
        return known;
    }
}
