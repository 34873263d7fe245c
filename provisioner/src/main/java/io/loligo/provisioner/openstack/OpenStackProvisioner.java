package io.loligo.provisioner.openstack;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives each job servers and volumes of its own, in a security group that the run shares. */
final class OpenStackProvisioner implements Provisioner {
    private static final Duration LONGEST_BACK_OFF = Duration.ofMinutes(1);

    private final Cloud cloud;
    private final BootOptions options;
    private final Admission admission;
    private final Boots boots;
    private volatile @Nullable CloudCatalog catalog;

    OpenStackProvisioner(Cloud cloud, BootOptions options) {
        this.cloud = cloud;
        this.options = options;
        this.admission = new Admission(cloud, new QuotaLedger(() -> catalog().quota()));
        this.boots = new Boots(cloud, options);
    }

    @Override
    public void check(List<MachineRequest> requests) throws InterruptedException {
        InputException.throwIfAny(
                Preflight.of(cloud, options, catalog(), requests).problems());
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
    public void removeLeftovers(RunMark run, Notices notices) throws InterruptedException {
        Inventory inventory = cloud.inventory();
        Set<Marks> kept = inventory.keptJobs();
        Predicate<Marks> unfinished =
                job -> cloud.isOf(run, job) && !job.job().equals(Marks.ALL_JOBS) && !kept.contains(job);
        // Without an id, the resources may belong to another run of the same name.
        if (run.id().isEmpty() && !inventory.liveRuns(unfinished, notices::note).isEmpty()) {
            throw new InputException(
                    "Another process is using machines that are marked as " + run + ". Wait until it has ended.");
        }
        cloud.remove(inventory, unfinished, "what the run's earlier process had left", notices);
    }

    @Override
    public void prepare(List<MachineRequest> requests, Notices notices) throws InterruptedException {
        Inventory inventory = cloud.inventory();
        Set<Marks> expired = inventory.expired();
        Set<RunMark> live = inventory.liveRuns(expired::contains, notices::note);
        cloud.remove(inventory, job -> expired.contains(job) && !live.contains(job.run()), "what had expired", notices);
        for (MachineRequest request : requests) {
            if (catalog().image(request.system()).id().isEmpty()) {
                new ImageUpload(cloud, options, cloud.marks(request.run(), "image")).run(request.system(), notices);
                catalog = null;
            }
        }
    }

    @Override
    public Availability reserve(MachineRequest request, boolean mayEvict, Notices notices) throws InterruptedException {
        // A job with no nodes needs no image, and no quota.
        return request.nodes().isEmpty()
                ? new Availability.Reserved(Reservation.of(Lease.NOTHING))
                : admission.reserve(claim(request), mayEvict, notices, this::reservation);
    }

    @Override
    public Reservation awaitReservation(MachineRequest request, Progress progress) throws InterruptedException {
        return reservation(admission.await(claim(request), progress));
    }

    @Override
    public double share(MachineRequest request) throws InterruptedException {
        return request.nodes().isEmpty() ? 0 : admission.share(claim(request));
    }

    private Admission.Claim claim(MachineRequest request) throws InterruptedException {
        return admission.new Claim(request, catalog().blueprint(request), cloud.marks(request));
    }

    private Reservation reservation(Admission.Claim claim) {
        return new Reservation() {
            private final AtomicBoolean used = new AtomicBoolean();

            @Override
            public Lease acquire(Progress progress) throws InterruptedException {
                used.set(true);
                return bootWhenAllowed(claim, progress);
            }

            @Override
            public void cancel() {
                if (!used.getAndSet(true)) {
                    claim.release(false);
                }
            }
        };
    }

    /**
     * Boots the job's machines. If others have used up the quota since it was reserved, the job releases all that it
     * got, backs off and waits to be admitted again.
     */
    private Lease bootWhenAllowed(Admission.Claim first, Progress progress) throws InterruptedException {
        Deadline deadline = Deadline.after(Admission.TIMEOUT);
        Duration backOff = Duration.ofMillis(500);
        for (Admission.Claim claim = first; ; claim = admission.await(claim(first.request), progress)) {
            try {
                return boots.boot(List.of(claim), claim.blueprint.toString(), progress)
                        .get(0);
            } catch (UnavailableException e) {
                progress.waiting("quota: " + Boots.fullQuota(e, claim.needs));
                admission.evictOne(progress);
                if (!deadline.pause(backOff)) {
                    throw e;
                }
                backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_BACK_OFF));
            }
        }
    }

    @Override
    public ReusableMachines reusable(String preparation) {
        return new ReusableServers(
                cloud, options, admission, boots, request -> catalog().blueprint(request), preparation);
    }

    @Override
    public void finish(RunMark run) throws InterruptedException {
        boots.finish(run);
    }

    private CloudCatalog catalog() throws InterruptedException {
        CloudCatalog known = catalog;
        if (known == null) {
            known = new CloudCatalog(cloud, options);
            catalog = known;
        }
        return known;
    }

    @Override
    public void removeLeftoversOf(String worker, Notices notices) throws InterruptedException {
        cloud.removeLeftoversOf(worker, notices);
    }

    @Override
    public String project() {
        return cloud.project();
    }
}
