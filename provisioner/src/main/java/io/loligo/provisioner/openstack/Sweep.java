package io.loligo.provisioner.openstack;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.SharedPoll;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Deletes the resources that carry certain marks. A cloud may accept a delete and do nothing, so only the list counts:
 * the request is repeated until the resource has left it.
 */
final class Sweep {
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    /** For what follows a kind that would not go, and probably cannot go before it. */
    private static final Duration SHORT_PATIENCE = Duration.ofSeconds(30);

    private static final Duration REPEAT_AFTER = Duration.ofSeconds(20);
    private static final int REQUESTS_AT_ONCE = 8;

    private final Cloud cloud;
    private final Predicate<Marks> wanted;
    private final Consumer<Resource> gone;
    private final List<String> left = new ArrayList<>();

    Sweep(Cloud cloud, Predicate<Marks> wanted, Consumer<Resource> gone) {
        this.cloud = cloud;
        this.wanted = wanted;
        this.gone = gone;
    }

    /** Servers go first: neither a volume nor a security group can be deleted while one uses it. */
    void run() throws InterruptedException {
        drain("servers", cloud.servers, server -> true, cloud.nova::delete);
        drain("volumes", cloud.volumes, volume -> volume.status().matches("available|error.*"), cloud.cinder::delete);
        drain("security groups", cloud.securityGroups, group -> true, cloud.neutron::delete);
        if (!left.isEmpty()) {
            throw new UnavailableException(
                    "Not everything could be deleted: " + String.join("; ", left) + ". Run --teardown to try again.");
        }
    }

    private <R extends Resource> void drain(
            String kinds, SharedPoll<List<R>> poll, Predicate<R> deletable, Concurrently.Step<R> delete)
            throws InterruptedException {
        Deadline deadline = Deadline.after(left.isEmpty() ? PATIENCE : SHORT_PATIENCE);
        Map<String, R> present = new LinkedHashMap<>();
        Map<String, Deadline> asked = new ConcurrentHashMap<>();
        Map<String, String> refusals = new ConcurrentHashMap<>();
        try {
            do {
                Map<String, R> before = new LinkedHashMap<>(present);
                List<R> listed = poll.fresh();
                present.clear();
                listed.stream()
                        .filter(resource -> resource.isMarked(wanted))
                        .forEach(resource -> present.put(resource.id(), resource));
                before.values().stream()
                        .filter(resource -> !present.containsKey(resource.id()))
                        .forEach(gone);
                List<R> due = present.values().stream()
                        .filter(deletable)
                        .filter(resource -> Optional.ofNullable(asked.get(resource.id()))
                                .map(Deadline::passed)
                                .orElse(true))
                        .toList();
                Concurrently.forEach(due, REQUESTS_AT_ONCE, resource -> {
                    try {
                        delete.apply(resource);
                        asked.put(resource.id(), Deadline.after(REPEAT_AFTER));
                    } catch (ApiException e) {
                        refusals.put(resource.id(), e.reason());
                    }
                });
            } while (!present.isEmpty() && deadline.pause());
            present.values()
                    .forEach(resource -> left.add(resource.kind() + " " + resource.name() + " (" + resource.id() + "): "
                            + refusals.getOrDefault(resource.id(), "still there after " + deadline)));
        } catch (UnavailableException e) {
            left.add(kinds + ": " + e.getMessage());
        }
    }
}
