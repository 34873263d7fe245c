package io.loligo.web;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.loligo.runner.findings.Findings;
import io.loligo.runner.results.SuiteHistory;
import io.loligo.runner.store.StoredJob;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A chart of one metric across revisions, in SVG coordinates. Public for the templates.
 *
 * @param line the mean of each revision, as the points of an SVG polyline
 */
public record Chart(
        SuiteHistory.Series series, List<Dot> dots, String line, String top, String bottom, String first, String last) {
    public static final int WIDTH = 400;
    public static final int HEIGHT = 120;
    private static final int MARGIN = 8;

    /** One measured value. */
    public record Dot(int x, int y, String text, StoredJob job) {}

    static Chart of(SuiteHistory.Series series, List<SuiteHistory.Column> columns) {
        DoubleSummaryStatistics values =
                series.points().stream().mapToDouble(SuiteHistory.Point::value).summaryStatistics();
        // Give the axis a minimum span, or a change of a thousandth would fill the whole chart.
        double slack = Math.max(0, Math.abs(values.getAverage()) / 10 - (values.getMax() - values.getMin())) / 2;
        double top = values.getMax() + slack;
        double bottom = values.getMin() - slack;
        List<Dot> dots = series.points().stream()
                .map(point -> new Dot(
                        place(point.column(), 0, columns.size() - 1, WIDTH),
                        place(point.value(), top, bottom, HEIGHT),
                        Findings.Metric.format(point.value()) + " on " + HistoryView.label(columns.get(point.column())),
                        point.job()))
                .toList();
        String line =
                dots.stream()
                        .collect(groupingBy(Dot::x, TreeMap::new, Collectors.averagingInt(Dot::y)))
                        .entrySet()
                        .stream()
                        .map(mean -> mean.getKey() + "," + Math.round(mean.getValue()))
                        .collect(joining(" "));
        return new Chart(
                series,
                dots,
                line,
                Findings.Metric.format(top),
                Findings.Metric.format(bottom),
                HistoryView.label(columns.get(0)),
                HistoryView.label(columns.get(columns.size() - 1)));
    }

    private static int place(double value, double start, double end, int length) {
        return start == end
                ? length / 2
                : MARGIN + (int) Math.round((length - 2 * MARGIN) * (value - start) / (end - start));
    }

    public String latest() {
        return Findings.Metric.format(
                series.points().get(series.points().size() - 1).value());
    }
}
