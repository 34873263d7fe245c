package io.loligo.provisioner.openstack;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.provisioner.waiting.SharedPoll;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Deletes resources. A cloud may accept a delete request and do nothing, so the request is repeated until the resource
 * is no longer listed.
 */
final class Sweep {
    private static final Duration TIMEOUT = Duration.ofMinutes(10);
    private static final Duration FIRST_REPEAT = Duration.ofSeconds(5);

    /** How long a volume may still appear attached after its server has been deleted. */
    private static final Duration DETACHING = Duration.ofSeconds(30);

    private static final int REQUESTS_AT_ONCE = 16;
    private static final int MAX_NAMED = 3;

    private final Cloud cloud;
    private final Predicate<Resource> wanted;
    private final Amounts kinds;
    private final Consumer<Resource> gone;
    private final Queue<String> left = new ConcurrentLinkedQueue<>();
    private volatile Optional<Deadline> detached = Optional.empty();

    /** Set if a server could not be deleted, in which case waiting for its volumes to detach is pointless. */
    private volatile boolean aServerStays;

    /** Creates a sweep that looks for volumes and addresses only if {@code kinds} has a non-zero amount of them. */
    Sweep(Cloud cloud, Predicate<Resource> wanted, Amounts kinds, Consumer<Resource> gone) {
        this.cloud = cloud;
        this.wanted = wanted;
        this.kinds = kinds;
        this.gone = gone;
    }

    Sweep(Cloud cloud, Predicate<Marks> wanted, Consumer<Resource> gone) {
        this(cloud, resource -> resource.isMarked(wanted), Amounts.of(Map.of(), Allowance::total), gone);
    }

    /** Deletes servers, their volumes and their addresses. Each volume is deleted as soon as it is detached. */
    void run() throws InterruptedException {
        List<Concurrently.Call<List<Resource>>> parts = List.of(
                () -> {
                    List<Resource> servers = drain("servers", cloud.servers, server -> true, cloud.nova::delete);
                    aServerStays = left.stream().anyMatch(problem -> problem.startsWith("server"));
                    detached = Optional.of(Deadline.after(DETACHING));
                    return servers;
                },
                () -> kinds.get(Allowance.Of.VOLUMES) == 0
                        ? List.of()
                        : drain(
                                "volumes",
                                cloud.volumes,
                                volume -> volume.isSettled()
                                        || detached.filter(Deadline::passed).isPresent(),
                                this::delete),
                () -> kinds.get(Allowance.Of.FLOATING_IPS) == 0
                        ? List.of()
                        : drain("floating addresses", cloud.floatingIps, ip -> true, cloud.neutron::delete));
        report(Concurrently.all(parts).stream().flatMap(List::stream).toList());
    }

    /** Deletes security groups. That fails while a server uses them, so call {@link #run} first. */
    void groups() throws InterruptedException {
        report(drain("security groups", cloud.securityGroups, group -> true, this::delete));
    }

    /**
     * Deletes a group. If it is still in use, this deletes any matching servers that an earlier list omitted, and
     * throws so that the caller retries.
     */
    private void delete(Neutron.SecurityGroup group) throws InterruptedException {
        try {
            cloud.neutron.delete(group);
        } catch (ApiException e) {
            if (e.status() == 409) {
                cloud.serverList.addSoftDeleted();
                for (Nova.Server server : cloud.servers.fresh()) {
                    if (wanted.test(server)) {
                        cloud.nova.delete(server);
                    }
                }
            }
            throw e;
        }
    }

    void images() throws InterruptedException {
        report(drain("images", cloud.images, image -> true, cloud.glance::delete));
    }

    private void report(List<Resource> deleted) {
        deleted.forEach(gone);
        if (!left.isEmpty()) {
            throw new UnavailableException(
                    "Not everything could be deleted: " + String.join("; ", left) + ". Run --teardown to try again.");
        }
    }

    /**
     * Deletes a volume, first dropping stale attachments. A server that is deleted during an attach can leave its
     * volume reserved for ever.
     */
    private void delete(Cinder.Volume volume) throws InterruptedException {
        if (!volume.isSettled() && !volume.status().equals("deleting")) {
            cloud.cinder.dropAttachments(
                    volume, cloud.servers.fresh().stream().map(Resource::id).collect(toSet()));
        }
        cloud.cinder.delete(volume);
    }

    /** Deletes the matching resources of one kind, and returns those that are confirmed to be gone. */
    private <R extends Resource> List<Resource> drain(
            String what, SharedPoll<R> poll, Predicate<R> deletable, Concurrently.Step<R> delete)
            throws InterruptedException {
        Deadline deadline = Deadline.after(TIMEOUT);
        Map<String, Resource> seen = new LinkedHashMap<>();
        Map<Object, Attempts> attempts = new ConcurrentHashMap<>();
        // A server that becomes soft-deleted needs a force-delete at once, so its back-off starts afresh.
        Function<R, Attempts> attemptsOn = resource -> attempts.computeIfAbsent(
                List.of(resource.id(), resource instanceof Nova.Server server && server.isSoftDeleted()),
                any -> new Attempts());
        List<R> present = List.of();
        try (ReportedWait wait = ReportedWait.start("the cloud to delete " + what)) {
            List<R> due = List.of();
            do {
                present = (seen.isEmpty() || !due.isEmpty() ? poll.fresh() : poll.next())
                        .stream().filter(wanted).toList();
                present.forEach(resource -> seen.put(resource.id(), resource));
                due = present.stream()
                        .filter(deletable)
                        .filter(resource -> attemptsOn.apply(resource).isDue())
                        .toList();
                Concurrently.forEach(
                        due,
                        REQUESTS_AT_ONCE,
                        resource -> attemptsOn.apply(resource).make(() -> delete.apply(resource)));
                wait.saw(present.stream()
                        .limit(MAX_NAMED)
                        .map(resource -> resource.name() + ": "
                                + attemptsOn.apply(resource).refusal.orElse(resource.condition()))
                        .collect(joining("; ")));
            } while (!present.stream().allMatch(resource -> attemptsOn.apply(resource).isForbidden)
                    && !deadline.passed()
                    && !(aServerStays && present.stream().noneMatch(deletable)));
            present.forEach(resource -> left.add(resource.kind() + " " + resource.name() + " (" + resource.id() + "): "
                    + attemptsOn.apply(resource).refusal.orElse("still " + resource.condition())));
        } catch (UnavailableException e) {
            left.add(what + ": " + e.getMessage());
        }
        present.forEach(resource -> seen.remove(resource.id()));
        return List.copyOf(seen.values());
    }

    /** The attempts to delete one resource, with a growing delay between them. */
    private static final class Attempts {
        private Deadline next = Deadline.after(Duration.ZERO);
        private Optional<String> refusal = Optional.empty();
        private int count;

        /** Set if the cloud's policy or a lock forbids the deletion, so that retrying cannot help. */
        private boolean isForbidden;

        boolean isDue() {
            return !isForbidden && next.passed();
        }

        void make(Concurrently.Action request) throws InterruptedException {
            count++;
            try {
                request.run();
                next = Deadline.after(FIRST_REPEAT.multipliedBy(count));
            } catch (ApiException e) {
                refusal = Optional.of(e.reason());
                isForbidden = count > 1 && (e.status() == 403 || e.reason().contains("is locked"));
                next = Deadline.after(Duration.ofMillis(200L * count));
            }
        }
    }
}
