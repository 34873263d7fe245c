package io.loligo.provisioner.openstack;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Lets one process at a time claim or delete a kept server. A process adds its own tag, and holds the lock once it sees
 * no other lock tag. Metadata cannot be used: nova rewrites all of it on each change, so one writer can erase another's
 * key.
 */
final class ServerLocks {
    private static final String CLAIM = "loligo-claim_";

    /** All deleting processes share one tag, since they need not exclude each other. */
    private static final String DELETING = "loligo-deleting";

    private static final Duration CLAIM_TIMEOUT = Duration.ofSeconds(5);

    /**
     * How long a deletion waits for a claim. A claim takes only a few requests, so a longer one belongs to a process
     * that died on another host.
     */
    private static final Duration DELETE_TIMEOUT = Duration.ofSeconds(45);

    private static final int REQUESTS_AT_ONCE = 16;
    private static final AtomicLong CLAIMS = new AtomicLong();

    private final Cloud cloud;

    ServerLocks(Cloud cloud) {
        this.cloud = cloud;
    }

    /**
     * Runs the work under the server's lock, or returns empty if the lock is not acquired. If two processes compete,
     * the one with the greater tag gives up.
     */
    <T> Optional<T> whileLocked(String serverId, Concurrently.Call<Optional<T>> work) throws InterruptedException {
        String own = CLAIM + ProcessMark.OWN + "_" + CLAIMS.incrementAndGet();
        try {
            if (!add(serverId, own)) {
                return Optional.empty();
            }
            Deadline deadline = Deadline.after(CLAIM_TIMEOUT);
            for (List<String> tags = tags(serverId); !tags.equals(List.of(own)); tags = tags(serverId)) {
                if (!tags.contains(own)
                        || tags.contains(DELETING)
                        || !Collections.min(tags).equals(own)
                        || !deadline.pause()) {
                    return Optional.empty();
                }
            }
            return work.get();
        } finally {
            Concurrently.shielded(() -> remove(serverId, own));
        }
    }

    /**
     * Locks the matching kept reusable servers against claims. Returns their marks, except for servers that another
     * process claimed first.
     */
    @CanIgnoreReturnValue
    Set<Marks> lockForDeleting(Predicate<Marks> wanted) throws InterruptedException {
        Set<Marks> locked = ConcurrentHashMap.newKeySet();
        Concurrently.forEach(
                cloud.servers.fresh().stream()
                        .filter(server -> server.isMarked(wanted.and(Marks::isReusable)) && server.isKept())
                        .toList(),
                REQUESTS_AT_ONCE,
                server -> {
                    if (!add(server.id(), DELETING) || awaitOthers(server)) {
                        locked.add(server.marks().orElseThrow());
                    } else {
                        remove(server.id(), DELETING);
                    }
                });
        return locked;
    }

    /** Waits for claims in progress to finish. Returns false if one of them took the server. */
    private boolean awaitOthers(Nova.Server server) throws InterruptedException {
        Deadline deadline = Deadline.after(DELETE_TIMEOUT);
        boolean waits = true;
        while (waits) {
            waits = tags(server.id()).stream().anyMatch(ServerLocks::mayBeAlive) && deadline.pause();
        }
        return cloud.nova
                .server(server.id())
                .map(now -> now.isKept() && now.marks().equals(server.marks()))
                .orElse(true);
    }

    private static boolean mayBeAlive(String tag) {
        return tag.startsWith(CLAIM)
                && ProcessMark.state(tag.substring(CLAIM.length()).replaceAll("_.*", "")) != ProcessMark.State.DEAD;
    }

    /**
     * Adds a tag. Returns false if the server is gone, its state forbids tags or the cloud has no tags; no one can
     * claim the server then.
     */
    private boolean add(String serverId, String tag) throws InterruptedException {
        return unlessRefused(
                () -> {
                    cloud.nova.addTag(serverId, tag);
                    return true;
                },
                false);
    }

    private void remove(String serverId, String tag) throws InterruptedException {
        unlessRefused(
                () -> {
                    cloud.nova.removeTag(serverId, tag);
                    return true;
                },
                false);
    }

    private List<String> tags(String serverId) throws InterruptedException {
        return unlessRefused(
                () -> cloud.nova.tags(serverId).stream()
                        .filter(tag -> tag.startsWith(CLAIM) || tag.equals(DELETING))
                        .toList(),
                List.of());
    }

    @CanIgnoreReturnValue
    private static <T> T unlessRefused(Concurrently.Call<T> request, T otherwise) throws InterruptedException {
        try {
            return request.get();
        } catch (ApiException e) {
            if (e.status() >= 500 && e.status() != 501) {
                throw e;
            }
            return otherwise;
        }
    }
}
