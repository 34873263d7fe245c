package io.loligo.runner.lab;

import io.loligo.facets.Environment;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.store.Holders;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/** This process's lease on all that it holds. It is renewed on a connection of its own, so that no other work can delay that. */
public final class Tenure implements AutoCloseable {
    private final Holders.Holder holder;
    private final Store store;
    private final Background renewal;
    private volatile boolean lost;

    /** The action runs, once, if the lease turns out to have been taken away. */
    public Tenure(Store shared, Duration lease, List<String> tubes, int seats, Runnable onLoss) {
        holder = new Holders.Holder(
                UUID.randomUUID().toString().substring(0, 8),
                Environment.hostName() + " process " + ProcessHandle.current().pid(),
                tubes,
                seats,
                lease);
        store = shared.another();
        store.holders().register(holder);
        renewal = Background.every(lease.dividedBy(5), () -> {
            if (!lost && !store.holders().renew(holder.id())) {
                lost = true;
                onLoss.run();
            }
        });
    }

    public String id() {
        return holder.id();
    }

    public boolean isLost() {
        return lost;
    }

    @Override
    public void close() {
        renewal.stop();
        try (store) {
            store.holders().retire(holder.id());
        }
    }
}
