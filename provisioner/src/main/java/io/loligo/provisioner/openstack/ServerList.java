package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The project's servers. Nova's list leaves out a server that is soft-deleted, and every server of a cell that is slow to
 * answer. So a server of ours that has left the list counts as gone only once a look-up by its id says so.
 */
final class ServerList {
    private static final int LOOK_UPS_AT_ONCE = 16;

    private final Nova nova;
    private final Predicate<Marks> isOurs;
    private final Map<String, Nova.Server> known = new ConcurrentHashMap<>();

    ServerList(Nova nova, Predicate<Marks> isOurs) {
        this.nova = nova;
        this.isOurs = isOurs;
    }

    List<Nova.Server> read() throws InterruptedException {
        List<Nova.Server> listed = nova.servers();
        Map<String, Nova.Server> missing = new ConcurrentHashMap<>(known);
        listed.forEach(server -> missing.remove(server.id()));
        remember(listed);
        Concurrently.forEach(
                List.copyOf(missing.values()),
                LOOK_UPS_AT_ONCE,
                last -> lookUp(last).ifPresentOrElse(now -> missing.put(last.id(), now), () -> {
                    missing.remove(last.id());
                    known.remove(last.id());
                }));
        return Stream.concat(listed.stream(), missing.values().stream()).toList();
    }

    /** Finds those that a process soft-deleted just before it died. */
    void addSoftDeleted() throws InterruptedException {
        remember(nova.softDeletedServers());
    }

    private void remember(List<Nova.Server> servers) {
        servers.stream().filter(server -> server.isMarked(isOurs)).forEach(server -> known.put(server.id(), server));
    }

    private Optional<Nova.Server> lookUp(Nova.Server last) throws InterruptedException {
        try {
            return nova.server(last.id()).map(now -> now.marks().isPresent() ? now : last.in(now.state()));
        } catch (ApiException e) {
            // Its cell is down, and so the server may well be there.
            return Optional.of(last);
        }
    }
}
