package io.loligo.runner.store;

import static java.util.stream.Collectors.toMap;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.runner.Event;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Writes to the store. Each event is logged and applied to the rows that it concerns, in one transaction. */
public final class Journal {
    private final Database database;

    Journal(Database database) {
        this.database = database;
    }

    public void begin(NewRun run) {
        List<String> configs = run.jobs().parallelStream()
                .map(job -> YamlWriter.write(job.config()))
                .toList();
        database.write(sql -> {
            if (!insertRun(sql, run, ProcessMark.OWN)) {
                throw new InputException("Another run has just taken the name " + run.name() + ". Try again.");
            }
            insertJobs(
                    sql,
                    run.name(),
                    1,
                    run.jobs().stream().map(Job::description).toList(),
                    configs);
            append(sql, run.name(), 0, "begun", "");
        });
    }

    /** Adds a job to a run that creates its jobs as it goes. */
    public void add(String run, int id, Job job) {
        database.write(
                sql -> insertJobs(sql, run, id, List.of(job.description()), List.of(YamlWriter.write(job.config()))));
    }

    static void insertJobs(Handle sql, String run, int first, List<String> descriptions, List<String> configs) {
        Batches.insert(
                sql,
                "INSERT INTO jobs (run, id, description, status) VALUES (?, ?, ?, ?)",
                configs.size(),
                index -> List.of(run, first + index, descriptions.get(index), "queued"));
        Batches.insert(
                sql,
                "INSERT INTO configs (run, job, yaml) VALUES (?, ?, ?)",
                configs.size(),
                index -> List.of(run, first + index, configs.get(index)));
    }

    /** Inserts the run's row. Returns false if the name is taken. */
    @CanIgnoreReturnValue
    static boolean insertRun(Handle sql, NewRun run, String process) {
        RunPlacement placement = run.placement();
        return 1
                == sql.createUpdate("""
        INSERT INTO runs (name, unique_id, suite, branch, owner, project, revision, archive, cloud, scope, teardown, key_file, jump_host, flags,
                          process, started_at, status)
        VALUES (:name, :id, :suite, :branch, :owner, :project, :revision, :archive, :cloud, :scope, :teardown, :keyFile, :jumpHost, :flags,
                :process, :now, 'queued')
        ON CONFLICT DO NOTHING""")
                        .bind("name", run.name())
                        .bind("id", run.id())
                        .bindMethods(run.info())
                        .bind("archive", run.archive().toString())
                        .bind("cloud", placement.cloud())
                        .bind("scope", placement.scope())
                        .bind("teardown", placement.teardown())
                        .bind("keyFile", placement.keyFile().map(Path::toString).orElse(null))
                        .bind("jumpHost", placement.jumpHost().orElse(null))
                        .bind("flags", Fields.json(placement.flags()))
                        .bind("process", process)
                        .bind("now", now())
                        .execute();
    }

    public void record(String run, int job, Event event) {
        record(run, job, event, Instant.now());
    }

    /** Records an event with the time at which it happened, which may be long ago if the store was unreachable. */
    public void record(String run, int job, Event event, Instant at) {
        database.write(sql -> new JobRow(sql, run, job).apply(event, at, database.place));
    }

    /** Marks a dead job as resumable. This is for a job that was about to be retried when its run stopped. */
    public void markResumable(String run, int job) {
        database.write(sql -> sql.execute(
                "UPDATE jobs SET cut_short = TRUE WHERE run = ? AND id = ? AND status = 'dead' AND failure_status IS NULL",
                run,
                job));
    }

    /** Takes over a run that has ended early, unless another process has done so since the run was read. */
    public void reopen(StoredRun run) {
        database.write(sql -> {
            if (sql.execute(
                            "UPDATE runs SET ended_at = NULL, status = 'running', process = ? WHERE name = ? AND ended_at = ?",
                            ProcessMark.OWN,
                            run.name(),
                            run.endedAt().orElse(Instant.EPOCH).toEpochMilli())
                    == 0) {
                throw new InputException("Another process has just resumed the run " + run.name() + ".");
            }
            requeue(sql, "cut_short", run.name());
            sql.execute("DELETE FROM kills WHERE run = ?", run.name());
            append(sql, run.name(), 0, "resumed", "");
        });
    }

    static void requeue(Handle sql, String which, String run) {
        for (String table : List.of("tasks", "cases")) {
            sql.execute(
                    "DELETE FROM " + table + " WHERE run = ? AND job IN (SELECT id FROM jobs WHERE run = ? AND " + which
                            + ")",
                    run,
                    run);
        }
        sql.execute(
                "UPDATE jobs SET status = 'queued', detail = '', output = '', findings = '', waiting_at = NULL, booting_at = NULL, running_at = NULL,"
                        + " cleaning_at = NULL, duration = NULL, closed_at = NULL, cut_short = FALSE, attempt = attempt + 1 WHERE run = ? AND "
                        + which,
                run);
    }

    public void end(String run) {
        database.write(sql -> end(sql, run));
    }

    public void quota(String run, List<Provisioner.Usage> usage) {
        database.write(sql -> {
            sql.execute("DELETE FROM quotas WHERE run = ?", run);
            usage.forEach(each -> sql.execute(
                    "INSERT INTO quotas VALUES (?, ?, ?, ?, ?)",
                    run,
                    usage.indexOf(each),
                    each.unit(),
                    each.used(),
                    each.total()));
            append(sql, run, 0, "quota", "");
        });
    }

    /** Returns the names of the runs that have not ended, each with the {@link ProcessMark} of its process. */
    public Map<String, String> processes() {
        return database
                .rows(
                        "SELECT name, process FROM runs WHERE ended_at IS NULL",
                        row -> Map.entry(row.getString(1), row.getString(2)))
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /**
     * Ends a run whose process has died, with the verdicts that the process wrote only to the archive. Returns false if
     * another process has ended or resumed the run meanwhile.
     */
    public boolean endAbandoned(String run, String process, SavedVerdict.Finder archive) {
        return database.change(sql -> {
            if (database.list(
                            String.class,
                            "SELECT name FROM runs WHERE name = ? AND process = ? AND ended_at IS NULL ${lock}",
                            run,
                            process)
                    .isEmpty()) {
                return false;
            }
            Jobs jobs = new Jobs(database);
            for (StoredJob job : jobs.withoutConclusion(run)) {
                jobs.place(job)
                        .directory()
                        .flatMap(directory -> archive.find(jobs.attempt(job), directory))
                        .filter(saved -> !job.status().isFinal()
                                || !(saved.verdict() instanceof Verdict.Dead)
                                || saved.verdict().isConclusiveFailure())
                        .ifPresent(saved -> record(run, job.id(), saved.asEvent(), saved.seenAt()));
            }
            end(sql, run);
            return true;
        });
    }

    static void end(Handle sql, String run) {
        sql.execute(
                "UPDATE jobs SET status = failure_status, detail = failure_reason WHERE run = ? AND failure_status IS NOT NULL AND status NOT IN ('pass', 'fail', 'dead')",
                run);
        sql.execute(
                "UPDATE jobs SET status = 'dead', cut_short = TRUE, detail = 'Loligo ended before the job did' WHERE run = ? AND status NOT IN ('pass', 'fail', 'dead')",
                run);
        sql.execute("UPDATE jobs SET closed_at = ? WHERE run = ? AND closed_at IS NULL", now(), run);
        sql.execute("UPDATE runs SET ended_at = ? WHERE name = ? AND ended_at IS NULL", now(), run);
        for (Status status : List.of(Status.PASS, Status.FAIL, Status.DEAD)) {
            sql.execute(
                    "UPDATE runs SET jobs_" + status.word()
                            + " = (SELECT COUNT(*) FROM jobs WHERE run = ? AND status = ?) WHERE name = ?",
                    run,
                    status.word(),
                    run);
        }
        sql.execute(
                "UPDATE runs SET status = CASE WHEN jobs_fail > 0 THEN 'fail' WHEN jobs_dead > 0 THEN 'dead' ELSE 'pass' END WHERE name = ?",
                run);
        Stream.of("kills", "quotas").forEach(table -> sql.execute("DELETE FROM " + table + " WHERE run = ?", run));
        append(sql, run, 0, "ended", "");
    }

    static void append(Handle sql, String run, int job, String kind, String text) {
        sql.execute(
                "INSERT INTO events (run, job, at, kind, text) VALUES (?, ?, ?, ?, ?)", run, job, now(), kind, text);
    }

    static long now() {
        return System.currentTimeMillis();
    }
}
