package io.loligo.cli.terminal;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.Words;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.plan.PlannedJob;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Shows a run's events on standard error: a line for each event, or on a terminal a live row for each active job. */
final class Progress implements Event.Listener, AutoCloseable {
    private static final int MAX_ROWS = 15;
    private static final Map<Status, String> COLOURS = Map.of(Status.PASS, "32", Status.FAIL, "31", Status.DEAD, "33");

    private record Row(String state, String doing, Instant since) {}

    private final Terminal terminal;
    private final SortedMap<Integer, PlannedJob> jobs = new TreeMap<>();
    private final SortedMap<Integer, Row> rows = new TreeMap<>();
    private final Map<Status, Integer> verdicts = new EnumMap<>(Status.class);
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final Instant start = Instant.now();

    @SuppressWarnings("FutureReturnValueIgnored") // The task ends only when its executor is shut down.
    Progress(List<PlannedJob> jobs, Terminal terminal) {
        this.terminal = terminal;
        jobs.forEach(job -> this.jobs.put(job.id(), job));
        clock.scheduleWithFixedDelay(this::tick, 0, 250, TimeUnit.MILLISECONDS);
    }

    @Override
    public synchronized void on(int job, Event event) {
        if (event instanceof Event.Entered entered) {
            step(job, entered.status().word(), entered.detail());
        } else if (event instanceof Event.TaskStarted task) {
            step(job, Status.RUNNING.word(), "task " + task.name());
        } else if (event instanceof Event.Progressed progress) {
            step(job, Status.RUNNING.word(), progress.text());
        } else if (event instanceof Event.Noted note) {
            terminal.progress(label(job) + "note    " + note.text());
        } else if (event instanceof Event.Judged judged) {
            Status status = judged.verdict().status();
            verdicts.merge(status, 1, Integer::sum);
            rows.computeIfPresent(job, (id, row) -> new Row("ending", "", row.since));
            String reason = judged.verdict().reason();
            terminal.redraw(
                    List.of(label(job) + painted(status) + "    "
                            + Words.plain(description(job) + " (" + Words.duration(judged.duration()) + ")"
                                    + (reason.isEmpty() ? "" : ": " + oneLine(reason)))),
                    null);
        } else if (event instanceof Event.Retried) {
            verdicts.computeIfPresent(Status.DEAD, (status, count) -> count == 1 ? null : count - 1);
            terminal.progress(label(job) + "retry   on fresh machines");
        } else if (event instanceof Event.Closed) {
            rows.remove(job);
        }
    }

    private void step(int job, String state, String doing) {
        Row before = rows.get(job);
        rows.put(job, new Row(state, doing, before == null ? Instant.now() : before.since));
        if (!terminal.isLive()) {
            terminal.progress(label(job)
                    + "%-7s ".formatted(state)
                    + (before == null ? description(job) + ": " : "")
                    + oneLine(doing));
        }
    }

    private synchronized void tick() {
        Interrupts.sayIfStopping(terminal);
        if (!terminal.isLive() || clock.isShutdown()) {
            return;
        }
        List<String> footer = new ArrayList<>();
        rows.entrySet().stream()
                .limit(MAX_ROWS)
                .forEach(each -> footer.add(label(each.getKey())
                        + Words.plain("%-7s %6s  %s  %s"
                                .formatted(
                                        each.getValue().state,
                                        since(each.getValue().since),
                                        description(each.getKey()),
                                        oneLine(each.getValue().doing)))));
        int done = verdicts.values().stream().mapToInt(count -> count).sum();
        footer.add(done + " of " + jobs.size() + " done, " + rows.size() + " under way"
                + verdicts.entrySet().stream()
                        .map(each -> ", " + each.getValue() + " " + painted(each.getKey()))
                        .collect(Collectors.joining())
                + ", " + since(start));
        terminal.redraw(List.of(), footer);
    }

    private static String since(Instant then) {
        return Words.duration(Duration.between(then, Instant.now()));
    }

    private static String oneLine(String text) {
        return text.replaceAll("\\s+", " ");
    }

    private String painted(Status verdict) {
        boolean colour =
                terminal.isLive() && Environment.ofProcess().get("NO_COLOR").isEmpty();
        return colour ? "\u001b[" + COLOURS.get(verdict) + "m" + verdict.word() + "\u001b[0m" : verdict.word();
    }

    private String label(int job) {
        return "["
                + " "
                        .repeat(jobs.lastKey().toString().length()
                                - Integer.toString(job).length()) + job + "/" + jobs.lastKey() + "] ";
    }

    private String description(int job) {
        return oneLine(requireNonNull(jobs.get(job)).job().description());
    }

    @Override
    public synchronized void close() {
        clock.shutdownNow();
        terminal.redraw(List.of(), List.of());
    }
}
