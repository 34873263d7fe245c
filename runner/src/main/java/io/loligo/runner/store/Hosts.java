package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** The lab's inventory, and its locks. */
public final class Hosts {
    /**
     * Sets the next fencing token. It follows the clock, so that it also grows when a host is removed and added again,
     * and it skips one number, which the clean-up uses.
     */
    private static final String NEW_FENCE = "fence = CASE WHEN fence + 2 > ${now} THEN fence + 2 ELSE ${now} END";

    private final Database database;

    Hosts(Database database) {
        this.database = database;
    }

    /** Who takes a lock. If there is a holder, the lock lasts only as long as that process's lease. */
    public record Locker(String owner, String description, Optional<String> holder) {}

    public List<Host> all() {
        return select("ORDER BY name");
    }

    public Host named(String name) {
        return select("WHERE name = ?", name).stream()
                .findFirst()
                .orElseThrow(() -> new InputException("The inventory has no machine '" + name + "'."));
    }

    /**
     * Adds the host, or updates its address and traits. Its lock, its description and whether it is up do not change.
     */
    public void save(Host host) {
        change(sql -> {
            sql.execute("INSERT INTO hosts (name) VALUES (?) ON CONFLICT DO NOTHING", host.name());
            sql.execute(
                    "UPDATE hosts SET vm_host = ?, mac = ? WHERE name = ?",
                    host.slot().map(Host.Slot::hypervisor).orElse(null),
                    host.slot().flatMap(Host.Slot::mac).orElse(null),
                    host.name());
            return describe(sql, host, "");
        });
    }

    /** Updates the host's address and traits, but only if the lock in {@code host} is still the current one. */
    public void saveIfHeld(Host host) {
        change(sql -> describe(sql, host, " AND locked_by IS NOT NULL AND fence = " + host.fence()));
    }

    private static int describe(Handle sql, Host host, String condition) {
        Host.Traits traits = host.traits();
        return sql.execute(
                "UPDATE hosts SET target = ?, host_key = ?, machine_type = ?, os_type = ?, os_version = ?, arch = ?, labels = ? WHERE name = ?"
                        + condition,
                host.target(),
                host.hostKey().orElse(null),
                traits.machineType(),
                traits.osType(),
                traits.osVersion(),
                traits.arch(),
                Fields.json(traits.labels()),
                host.name());
    }

    public void setUp(String name, boolean up) {
        change(sql -> sql.execute("UPDATE hosts SET up = ? WHERE name = ?", up, name));
    }

    public void setDescription(String name, String description) {
        change(sql -> sql.execute("UPDATE hosts SET description = ? WHERE name = ?", description, name));
    }

    /** Removes a host. Returns false if the host is locked or unknown. */
    public boolean remove(String name) {
        return change(sql -> sql.execute("DELETE FROM hosts WHERE name = ? AND locked_by IS NULL", name)) == 1;
    }

    /** Locks a host by name. Returns empty if the host is locked already. */
    public Optional<Host> lock(String name, Locker locker) {
        return change(sql -> take(sql, name, locker));
    }

    /**
     * Locks all the demanded machines or none, choosing among those that are up and free. At least {@code reserve}
     * matching machines must remain free.
     */
    public Optional<List<Host>> lock(Demand demand, int reserve, Locker locker) {
        return database.change(sql -> {
            locker.holder().ifPresent(holder -> ProcessLeases.require(database, holder));
            // Everyone locks the rows in the same order, so that two requests for the same machines cannot deadlock.
            List<Host> free = demand.count() == 0
                    ? List.of()
                    : select("WHERE locked_by IS NULL AND up ORDER BY name ${lock}").stream()
                            .filter(demand::isMetBy)
                            .toList();
            if (demand.count() > 0 && free.size() < demand.count() + reserve) {
                return Optional.empty();
            }
            Journal.append(sql, "", 0, "locks", locker.owner());
            return Optional.of(free.stream()
                    .limit(demand.count())
                    .map(host -> take(sql, host.name(), locker).orElseThrow())
                    .toList());
        });
    }

    private Optional<Host> take(Handle sql, String name, Locker locker) {
        int taken = sql.execute(
                "UPDATE hosts SET locked_by = ?, description = ?, holder = ?, locked_since = ${now}, " + NEW_FENCE
                        + " WHERE name = ? AND locked_by IS NULL",
                locker.owner(),
                locker.description(),
                locker.holder().orElse(null),
                name);
        return Optional.of(name).filter(any -> taken == 1).map(this::named);
    }

    /** Takes over the locks whose holder is gone, so that the caller can clean those hosts. */
    public List<Host> adopt(String holder) {
        String orphaned = "WHERE holder IS NOT NULL AND holder NOT IN (SELECT id FROM holders)";
        return select(orphaned).isEmpty()
                ? List.of()
                : database.change(sql -> {
                    ProcessLeases.require(database, holder);
                    return select(orphaned + " ORDER BY name ${lock_or_skip}").stream()
                            .filter(host -> sql.execute(
                                            "UPDATE hosts SET holder = ?, " + NEW_FENCE + " " + orphaned
                                                    + " AND name = ?",
                                            holder,
                                            host.name())
                                    == 1)
                            .map(host -> named(host.name()))
                            .toList();
                });
    }

    /** Detaches the host's lock from its process's lease, so that the lock does not expire. */
    public void keep(Host host) {
        change(sql ->
                sql.execute("UPDATE hosts SET holder = NULL WHERE name = ? AND fence = ?", host.name(), host.fence()));
    }

    /**
     * Unlocks the host, and marks it down if a fault is given. Does nothing if the host has since been locked again or
     * taken over.
     */
    public void unlock(Host host, Optional<String> fault) {
        change(sql -> sql.execute(
                "UPDATE hosts SET locked_by = NULL, locked_since = NULL, holder = NULL, description = ?, up = up AND ?,"
                        + " host_key = CASE WHEN vm_host IS NULL THEN host_key END WHERE name = ? AND fence = ? AND locked_by IS NOT NULL",
                fault.orElse(""),
                fault.isEmpty(),
                host.name(),
                host.fence()));
        new StoredMachines(database).gone(List.of(machineId(host)));
    }

    /** Returns the host's machine id in the job that has locked it. Each lock gives another id. */
    public static String machineId(Host host) {
        return host.name() + " "
                + host.lock().map(lock -> lock.since().toEpochMilli()).orElse(0L);
    }

    @CanIgnoreReturnValue
    private <T> T change(Function<Handle, T> change) {
        return database.change(sql -> {
            Journal.append(sql, "", 0, "hosts", "");
            database.announce();
            return change.apply(sql);
        });
    }

    private List<Host> select(String clauses, Object... arguments) {
        return database.rows(
                "SELECT * FROM hosts " + clauses,
                row -> {
                    Optional<String> mac = Columns.text(row, "mac");
                    Optional<Host.Lock> lock = row.getString("locked_by") == null
                            ? Optional.empty()
                            : Optional.of(new Host.Lock(
                                    row.getString("locked_by"),
                                    Instant.ofEpochMilli(row.getLong("locked_since")),
                                    Columns.text(row, "holder"),
                                    row.getLong("fence")));
                    return new Host(
                            row.getString("name"),
                            row.getString("target"),
                            Columns.text(row, "host_key"),
                            new Host.Traits(
                                    row.getString("machine_type"),
                                    row.getString("os_type"),
                                    row.getString("os_version"),
                                    row.getString("arch"),
                                    Columns.texts(row, "labels")),
                            row.getBoolean("up"),
                            row.getString("description"),
                            Columns.text(row, "vm_host").map(uri -> new Host.Slot(uri, mac)),
                            lock);
                },
                arguments);
    }
}
