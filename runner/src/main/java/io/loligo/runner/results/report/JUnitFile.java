package io.loligo.runner.results.report;

import com.google.common.xml.XmlEscapers;
import io.loligo.facets.Words;
import io.loligo.runner.Status;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;

/** A run as Jenkins and GitLab read it. A job that failed is a failure, and a dead one an error. */
final class JUnitFile {
    private JUnitFile() {}

    static String of(Results results) {
        StoredRun run = results.run();
        String suite =
                attribute(run.info().suite().isEmpty() ? run.name() : run.info().suite());
        String totals = "tests=\"%d\" failures=\"%d\" errors=\"%d\" time=\"%s\""
                .formatted(run.total(), run.count(Status.FAIL), run.count(Status.DEAD), seconds(run.elapsed()));
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\""
                + attribute(run.name()) + "\" " + totals + ">\n");
        xml.append("<testsuite name=\"" + suite + "\" " + totals + " timestamp=\""
                + DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                        run.startedAt().truncatedTo(ChronoUnit.SECONDS).atOffset(ZoneOffset.UTC))
                + "\">\n");
        Map<String, Integer> copies = new HashMap<>();
        for (StoredJob job : results.jobs()) {
            // GitLab keeps only one case of each name.
            int copy = copies.merge(job.description(), 1, Integer::sum);
            xml.append("<testcase classname=\"" + suite + "\" name=\""
                    + attribute(job.description() + (copy == 1 ? "" : " #" + copy)) + "\" time=\""
                    + seconds(job.duration().orElse(Duration.ZERO)) + "\">" + outcome(job) + "</testcase>\n");
        }
        return xml + "</testsuite>\n</testsuites>\n";
    }

    private static String outcome(StoredJob job) {
        if (!job.isFailure()) {
            return job.status() == Status.PASS ? "" : "<skipped/>";
        }
        return "<%1$s type=\"%2$s\" message=\"%3$s\">%4$s</%1$s>"
                .formatted(
                        job.status() == Status.FAIL ? "failure" : "error",
                        job.status().word(),
                        attribute(job.detail()),
                        XmlEscapers.xmlContentEscaper()
                                .escape(Words.plain("Job " + job.id() + ": " + job.detail() + "\n" + job.output())));
    }

    private static String attribute(String text) {
        return XmlEscapers.xmlAttributeEscaper().escape(Words.plain(text));
    }

    private static String seconds(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).toPlainString();
    }
}
