package io.loligo.web;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import io.javalin.http.Context;
import io.loligo.runner.Status;
import io.loligo.runner.results.SuiteHistory;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * What a suite's history page shows. Public for the templates.
 *
 * @param run the run from whose page the user came
 */
public record HistoryView(StoredRun run, SuiteHistory history, SuiteHistory.Order order, int page) {
    private static final int PER_PAGE = 100;
    private static final int CHARTS_PER_PAGE = 24;

    /** The outcomes of one row on one revision. {@code job} is the job to link to, a failed one if possible. */
    public record Cell(String style, String sign, String text, StoredJob job) {}

    static HistoryView of(Lookup lookup, Context request) {
        String sort = Lookup.text(request, "sort");
        SuiteHistory.Order order = Stream.of(SuiteHistory.Order.values())
                .filter(each -> sort.isEmpty() || each.word().equals(sort))
                .findFirst()
                .orElseThrow(() -> new Refusal(400, "'sort' must be failing, flaky or slow."));
        StoredRun run = lookup.run(request);
        return new HistoryView(
                run,
                SuiteHistory.of(lookup.store(), run.info(), Lookup.text(request, "job"), order),
                order,
                Lookup.page(request));
    }

    public List<SuiteHistory.Row> jobs() {
        return pageOf(history.jobs(), PER_PAGE);
    }

    public List<SuiteHistory.Row> cases() {
        return pageOf(history.cases(), PER_PAGE);
    }

    public List<Chart> charts() {
        return pageOf(history.metrics(), CHARTS_PER_PAGE).stream()
                .map(series -> Chart.of(series, history.columns()))
                .toList();
    }

    public boolean hasMore() {
        return Math.max(history.jobs().size(), history.cases().size()) > page * PER_PAGE
                || history.metrics().size() > page * CHARTS_PER_PAGE;
    }

    private <T> List<T> pageOf(List<T> all, int size) {
        return all.stream().skip((page - 1L) * size).limit(size).toList();
    }

    public static String label(SuiteHistory.Column column) {
        StoredRun run = column.latest();
        return run.info().revision().isEmpty()
                ? run.startedAt().toString().substring(0, "2026-01-01".length())
                : StringUtils.abbreviate(run.info().shortRevision(), 24);
    }

    public static Optional<Cell> cell(SuiteHistory.Row row, int column) {
        List<SuiteHistory.Outcome> outcomes = row.in(column);
        Map<Status, Long> counts = outcomes.stream()
                .collect(groupingBy(SuiteHistory.Outcome::status, TreeMap::new, Collectors.counting()));
        String text = counts.entrySet().stream()
                .map(count -> count.getValue() + " " + count.getKey().word())
                .collect(joining(", "));
        return Stream.of(Status.FAIL, Status.PASS, Status.DEAD)
                .flatMap(status -> Lists.reverse(outcomes).stream().filter(each -> each.status() == status))
                .findFirst()
                .map(shown -> switch (shown.status()) {
                    case FAIL ->
                        counts.containsKey(Status.PASS)
                                ? new Cell("flaky", "±", text, shown.job())
                                : new Cell("fail", "✕", text, shown.job());
                    case PASS -> new Cell("pass", "✓", text, shown.job());
                    default -> new Cell("waiting", "?", text, shown.job());
                });
    }
}
