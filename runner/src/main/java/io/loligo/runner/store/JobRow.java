package io.loligo.runner.store;

import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.FindingsJson;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Applies events to one job's rows, inside a transaction. */
record JobRow(Handle sql, String run, int job) {
    /** Applies an event. {@code place} is the host and home directory that have the job's files. */
    void apply(Event event, Instant at, String place) {
        long time = at.toEpochMilli();
        if (event instanceof Event.Entered entered) {
            enter(entered, time, place);
        } else if (event instanceof Event.FailureSeen seen) {
            keepFailure(seen.failure());
            append("failure", seen.failure().reason());
        } else if (event instanceof Event.Judged judged) {
            judge(judged, time);
        } else if (event instanceof Event.Retried retried) {
            update("earlier = earlier || ?", retried.reason().replace('\n', ' ') + "\n");
            Journal.requeue(sql, "id = " + job, run);
            append("retry", retried.reason());
        } else if (event instanceof Event.Closed) {
            update("closed_at = ?", time);
            append("closed", "");
        } else if (event instanceof Event.Progressed progress) {
            update("detail = CASE WHEN status = 'running' THEN ? ELSE detail END", progress.text());
            append("progress", "");
        } else if (event instanceof Event.Paused pause) {
            update(
                    "paused_until = NULLIF(?, 0), released = FALSE, detail = ?",
                    pause.until().map(Instant::toEpochMilli).orElse(0L),
                    pause.until().isPresent() ? "paused after a failure" : "unwinding");
            append("pause", "");
        } else if (event instanceof Event.Noted note) {
            append("note", note.text());
        } else if (event instanceof Event.TaskStarted task) {
            sql.execute(
                    "INSERT INTO tasks (run, job, number, parent, name, title, log_offset, started_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    run,
                    job,
                    task.number(),
                    task.parent(),
                    task.name(),
                    task.title(),
                    task.logOffset(),
                    time);
            append("task", task.name());
        } else if (event instanceof Event.TaskEnded task) {
            sql.execute(
                    "UPDATE tasks SET ended_at = ?, succeeded = ? WHERE run = ? AND job = ? AND number = ?",
                    time,
                    task.succeeded(),
                    run,
                    job,
                    task.number());
        } else {
            StoredMachines.apply(sql, run, job, event, time);
            append("machines", "");
        }
    }

    private void enter(Event.Entered entered, long time, String place) {
        String phase = entered.status().word() + "_at";
        update(
                "status = ?, detail = ?, place = ?, " + phase + " = COALESCE(" + phase + ", ?)",
                entered.status().word(),
                entered.detail(),
                place,
                time);
        sql.execute("UPDATE runs SET status = 'running' WHERE name = ? AND status = 'queued'", run);
        if (entered.status() == Status.RUNNING) {
            sql.execute(
                    "UPDATE machines SET work_from = ? WHERE run = ? AND job = ? AND work_until IS NULL AND work_from IS NULL",
                    time,
                    run,
                    job);
        }
        append(entered.status().word(), entered.detail());
    }

    /** Records a failure, unless the job has one already. */
    void keepFailure(Verdict failure) {
        sql.execute(
                "UPDATE jobs SET failure_status = ?, failure_reason = ?, output = ? WHERE run = ? AND id = ? AND failure_status IS NULL",
                failure.status().word(),
                failure.reason(),
                failure.output(),
                run,
                job);
    }

    Optional<Verdict> failure() {
        return sql.select(
                        "SELECT failure_status, failure_reason, output FROM jobs WHERE run = ? AND id = ? AND failure_status IS NOT NULL",
                        run,
                        job)
                .map((row, context) -> Verdict.of(
                        Status.of(row.getString(1)), row.getString(2), row.getString(3), Verdict.Cause.OTHER))
                .findOne();
    }

    /** Records the verdict. A failure that was seen earlier, even in another attempt, overrides the event's verdict. */
    private void judge(Event.Judged judged, long time) {
        if (judged.verdict().isConclusiveFailure()) {
            keepFailure(judged.verdict());
        }
        Verdict verdict =
                failure().filter(first -> !judged.verdict().elaborates(first)).orElse(judged.verdict());
        if (verdict.equals(judged.verdict()) && !judged.evidence().equals(Evidence.NONE)) {
            keepEvidence(judged.evidence());
        } else if (!verdict.equals(judged.verdict())) {
            // The evidence of a later attempt would contradict the verdict.
            keepEvidence(Evidence.NONE);
        }
        update(
                "status = ?, detail = ?, output = ?, duration = ?, cut_short = ?, cleaning_at = ?",
                verdict.status().word(),
                verdict.reason(),
                verdict.output(),
                judged.duration().toMillis(),
                verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.STOPPED,
                time);
        sql.execute(
                "UPDATE machines SET work_until = ? WHERE run = ? AND job = ? AND work_until IS NULL", time, run, job);
        append(verdict.status().word(), verdict.reason());
    }

    void keepEvidence(Evidence evidence) {
        List<String> blocks = evidence.cases().blocks();
        update(
                "findings = ?",
                evidence.findings().equals(Findings.NONE) ? "" : FindingsJson.write(evidence.findings()));
        sql.execute("DELETE FROM cases WHERE run = ? AND job = ?", run, job);
        if (!blocks.isEmpty()) {
            Batches.insert(
                    sql,
                    "INSERT INTO cases VALUES (?, ?, ?, ?)",
                    blocks.size(),
                    index -> List.of(run, job, index, blocks.get(index)));
        }
    }

    private void update(String assignments, Object... values) {
        sql.execute(
                "UPDATE jobs SET " + assignments + " WHERE run = ? AND id = ?",
                Stream.concat(Stream.of(values), Stream.of(run, job)).toArray());
    }

    private void append(String kind, String text) {
        Journal.append(sql, run, job, kind, text);
    }
}
