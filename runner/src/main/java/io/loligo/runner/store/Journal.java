package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.ProcessMark;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** The store's writing side. Each event is kept, and applied to the rows that it concerns, in one transaction. */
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

    /** Returns false if the name is taken. */
    @CanIgnoreReturnValue
    static boolean insertRun(Handle sql, NewRun run, String process) {
        Origins origins = run.origins();
        return 1
                == sql.execute(
                        "INSERT INTO runs (name, suite, branch, owner, archive, cloud, scope, teardown, key_file, jump_host, flags, process, started_at, status)"
                                + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'queued') ON CONFLICT DO NOTHING",
                        run.name(),
                        run.subject().suite(),
                        run.subject().branch(),
                        run.subject().owner(),
                        run.archive().toString(),
                        origins.cloud(),
                        origins.scope(),
                        origins.teardown(),
                        origins.keyFile().map(Path::toString).orElse(null),
                        origins.jumpHost().orElse(null),
                        Fields.json(origins.flags()),
                        process,
                        now());
    }

    public void record(String run, int job, Event event) {
        database.write(sql -> {
            if (event instanceof Event.Entered entered) {
                sql.execute(
                        "UPDATE jobs SET status = ?, detail = ?, place = ?, PHASE = COALESCE(PHASE, ?) WHERE run = ? AND id = ?"
                                .replace("PHASE", entered.status().word() + "_at"),
                        entered.status().word(),
                        entered.detail(),
                        database.place,
                        now(),
                        run,
                        job);
                sql.execute("UPDATE runs SET status = 'running' WHERE name = ? AND status = 'queued'", run);
                append(sql, run, job, entered.status().word(), entered.detail());
            } else if (event instanceof Event.Judged judged) {
                judge(sql, run, job, judged);
            } else if (event instanceof Event.Retried retried) {
                sql.execute(
                        "UPDATE jobs SET earlier = earlier || ? WHERE run = ? AND id = ?",
                        retried.reason().replace('\n', ' ') + "\n",
                        run,
                        job);
                requeue(sql, "id = " + job, run);
                append(sql, run, job, "retry", retried.reason());
            } else if (event instanceof Event.Closed) {
                sql.execute("UPDATE jobs SET closed_at = ? WHERE run = ? AND id = ?", now(), run, job);
                append(sql, run, job, "closed", "");
            } else if (event instanceof Event.Progressed progress) {
                sql.execute(
                        "UPDATE jobs SET detail = ? WHERE run = ? AND id = ? AND status = 'running'",
                        progress.text(),
                        run,
                        job);
                append(sql, run, job, "progress", "");
            } else if (event instanceof Event.Noted note) {
                append(sql, run, job, "note", note.text());
            } else if (event instanceof Event.TaskStarted task) {
                sql.execute(
                        "INSERT INTO tasks (run, job, number, parent, name, started_at) VALUES (?, ?, ?, ?, ?, ?)",
                        run,
                        job,
                        task.number(),
                        task.parent(),
                        task.name(),
                        now());
                append(sql, run, job, "task", task.name());
            } else if (event instanceof Event.TaskEnded task) {
                sql.execute(
                        "UPDATE tasks SET ended_at = ?, succeeded = ? WHERE run = ? AND job = ? AND number = ?",
                        now(),
                        task.succeeded(),
                        run,
                        job,
                        task.number());
            } else {
                StoredMachines.apply(sql, run, job, event);
                append(sql, run, job, "machines", "");
            }
        });
    }

    private static void judge(Handle sql, String run, int job, Event.Judged judged) {
        Verdict verdict = judged.verdict();
        sql.execute(
                "UPDATE jobs SET status = ?, detail = ?, output = ?, duration = ?, cut_short = ?, cleaning_at = ? WHERE run = ? AND id = ?",
                verdict.status().word(),
                verdict.reason(),
                verdict instanceof Verdict.Failed failed ? failed.output() : "",
                judged.duration().toMillis(),
                verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.STOPPED,
                now(),
                run,
                job);
        append(sql, run, job, verdict.status().word(), verdict.reason());
    }

    /** Takes over a run that has ended early, unless another process has just done so. */
    public void reopen(String run) {
        database.write(sql -> {
            if (sql.execute(
                            "UPDATE runs SET ended_at = NULL, status = 'running', process = ? WHERE name = ? AND ended_at IS NOT NULL",
                            ProcessMark.OWN,
                            run)
                    == 0) {
                throw new InputException("The run " + run + " is still going.");
            }
            requeue(sql, "cut_short", run);
            sql.execute("DELETE FROM kills WHERE run = ?", run);
            append(sql, run, 0, "resumed", "");
        });
    }

    private static void requeue(Handle sql, String which, String run) {
        sql.execute(
                "DELETE FROM tasks WHERE run = ? AND job IN (SELECT id FROM jobs WHERE run = ? AND " + which + ")",
                run,
                run);
        sql.execute(
                "UPDATE jobs SET status = 'queued', detail = '', output = '', waiting_at = NULL, booting_at = NULL, running_at = NULL,"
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

    /** Ends the runs whose process has died, which would otherwise show as running for ever. */
    public void settleAbandoned() {
        List<Map.Entry<String, String>> unended = database.rows(
                "SELECT name, process FROM runs WHERE ended_at IS NULL",
                row -> Map.entry(row.getString(1), row.getString(2)));
        unended.stream()
                .filter(run -> ProcessMark.state(run.getValue()) == ProcessMark.State.DEAD)
                .forEach(run -> end(run.getKey()));
    }

    static void end(Handle sql, String run) {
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
