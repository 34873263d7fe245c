package io.loligo.runner.store;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.Event;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** The machines that jobs have had. */
public final class StoredMachines {
    private final Database database;

    StoredMachines(Database database) {
        this.database = database;
    }

    public List<StoredMachine> of(String run, int job) {
        return select("WHERE run = ? AND job = ?", run, job);
    }

    public List<StoredMachine> up() {
        return select("WHERE destroyed_at IS NULL");
    }

    public List<StoredMachine> upIn(String run) {
        return select("WHERE destroyed_at IS NULL AND run = ?", run);
    }

    public List<StoredMachine> up(String scope) {
        return select("WHERE destroyed_at IS NULL AND run IN (SELECT name FROM runs WHERE scope = ?)", scope);
    }

    /** Finds a job's machine by role or by name. Throws unless the machine is up and has answered SSH. */
    public StoredMachine find(StoredRun run, int job, String role) {
        if (new Jobs(database).get(run.name(), job).isEmpty()) {
            throw new InputException(
                    "The run " + run.name() + " has no job " + job + ". Its jobs are 1 to " + run.total() + ".");
        }
        List<StoredMachine> machines = of(run.name(), job).stream()
                .filter(machine -> machine.up() && machine.hostKey().isPresent())
                .toList();
        if (machines.isEmpty()) {
            throw new InputException(
                    "Job " + job + " of " + run.name()
                            + " has no machines: they are not up yet, were destroyed, or have gone on to another job. To keep them, run with --keep all and without --reuse.");
        }
        return machines.stream()
                .filter(machine ->
                        machine.roles().contains(role) || machine.name().equals(role))
                .findFirst()
                .orElseThrow(() -> new InputException("Job " + job + " has no role '" + role + "'. "
                        + Words.suggest(
                                role,
                                machines.stream()
                                        .flatMap(machine -> machine.roles().stream())
                                        .toList())));
    }

    public void gone(List<String> ids) {
        record(new Event.Destroyed(ids));
    }

    /** Records an event about machines that belongs to no job. */
    public void record(Event event) {
        database.write(sql -> {
            apply(sql, "", 0, event, Journal.now());
            Journal.append(sql, "", 0, "teardown", "");
        });
    }

    /** Marks all machines of a scope as destroyed, after a teardown. */
    public void allGone(String scope) {
        markGone("scope", scope);
    }

    public void allGoneFrom(String cloud) {
        markGone("cloud", cloud);
    }

    private void markGone(String runColumn, String value) {
        database.write(sql -> {
            int gone = sql.execute(
                    "UPDATE machines SET destroyed_at = ? WHERE destroyed_at IS NULL AND run IN (SELECT name FROM runs WHERE "
                            + runColumn + " = ?)",
                    Journal.now(),
                    value);
            if (gone > 0) {
                Journal.append(sql, "", 0, "teardown", value);
            }
        });
    }

    static void apply(Handle sql, String run, int job, Event event, long time) {
        if (event instanceof Event.Booted booted) {
            long requested = sql.select(
                            "SELECT COALESCE(booting_at, ?) FROM jobs WHERE run = ? AND id = ?", time, run, job)
                    .mapTo(Long.class)
                    .findOne()
                    .orElse(time);
            for (int position = 0; position < booted.machines().size(); position++) {
                Machine machine = booted.machines().get(position);
                boolean reused = booted.reusedIds().contains(machine.id());
                if (reused) {
                    sql.execute(
                            "UPDATE machines SET destroyed_at = ? WHERE id = ? AND destroyed_at IS NULL",
                            requested,
                            machine.id());
                }
                sql.execute(
                        "INSERT INTO machines (id, run, job, position, name, login, host, port, flavor, roles, volumes, volume_size, created_at, requested_at, reused)"
                                + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                        machine.id(),
                        run,
                        job,
                        position,
                        machine.name(),
                        machine.ssh().user(),
                        machine.ssh().host(),
                        machine.ssh().port(),
                        machine.flavor(),
                        booted.roles().get(position).stream().map(Role::name).collect(Collectors.joining("\n")),
                        machine.disks().size(),
                        machine.disks().stream()
                                .mapToInt(Machine.Disk::gigabytes)
                                .max()
                                .orElse(0),
                        time,
                        requested,
                        reused);
            }
        } else if (event instanceof Event.Reached reached) {
            sql.execute(
                    "UPDATE machines SET host_key = ?, reached_at = ? WHERE run = ? AND job = ? AND id = ?",
                    reached.hostKey(),
                    time,
                    run,
                    job,
                    reached.machineId());
        } else if (event instanceof Event.Idle idle) {
            idle.machineIds()
                    .forEach(id -> sql.execute(
                            "UPDATE machines SET idle_until = ? WHERE id = ? AND destroyed_at IS NULL",
                            idle.until().toEpochMilli(),
                            id));
        } else if (event instanceof Event.Destroyed destroyed) {
            destroyed
                    .machineIds()
                    .forEach(id -> sql.execute(
                            "UPDATE machines SET destroyed_at = ? WHERE id = ? AND destroyed_at IS NULL", time, id));
        }
    }

    private List<StoredMachine> select(String condition, Object... arguments) {
        return database.rows(
                "SELECT * FROM machines " + condition + " ORDER BY run, job, position",
                row -> new StoredMachine(
                        row.getString("id"),
                        row.getString("run"),
                        row.getInt("job"),
                        row.getString("name"),
                        new SshAddress(row.getString("login"), row.getString("host"), row.getInt("port")),
                        Columns.text(row, "host_key"),
                        row.getString("flavor"),
                        row.getString("roles").lines().toList(),
                        row.getInt("volumes"),
                        row.getInt("volume_size"),
                        Instant.ofEpochMilli(row.getLong("created_at")),
                        Columns.time(row, "destroyed_at").isEmpty(),
                        Columns.time(row, "idle_until")),
                arguments);
    }
}
