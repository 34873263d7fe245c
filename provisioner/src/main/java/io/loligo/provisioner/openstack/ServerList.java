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
 * Lists the project's servers. Nova's list omits soft-deleted servers and all servers of a cell that is slow to answer,
 * so one of our servers that is missing from the list counts as gone only once a lookup by id confirms it.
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

    /** Adds soft-deleted servers to the list. A process may have died before it could force their deletion. */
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
            // The server's cell is down, so assume that the server still exists.
            return Optional.of(last);
        }
    }
}
