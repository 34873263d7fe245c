package io.loligo.runner.results.report;

import static java.util.stream.Collectors.joining;

import com.google.common.html.HtmlEscapers;
import com.google.common.net.UrlEscapers;
import io.loligo.facets.Words;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The run's {@code index.html}: its triage and verdicts, with links to its files. It needs no server and no script. */
final class RunIndex {
    private static final int MAX_FILES_PER_JOB = 500;
    private static final Pattern TEXT_FILE = Pattern.compile(".*\\.(log|ya?ml|txt|json)");
    private static final int MAX_CASES_PER_JOB = 200;
    private static final String HEAD = """
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <style>
            :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
            body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
            h1 { font-size: 1.3rem } h2 { font-size: 1.05rem; margin-top: 2rem } summary { cursor: pointer }
            pre { white-space: pre-wrap; padding: .6rem; background: #8882; border-radius: 6px } p { margin: .4rem 0 }
            details, section { padding: .5rem 0; border-top: 1px solid #8884 }
            .pass { color: #1a8a45 } .fail { color: #d63a3a } .dead, .skip { color: #b5760a }
            </style>
            """;

    private RunIndex() {}

    static String of(Results results) throws IOException {
        StoredRun run = results.run();
        StringBuilder page = new StringBuilder(HEAD);
        page.append("<title>%1$s</title>\n<h1>%1$s</h1>\n<p>%2$s in %3$s. <a href=\"junit.xml\">junit.xml</a></p>\n"
                .formatted(escape(run.name()), run.tally(), Words.duration(run.elapsed())));
        page.append(
                run.info().revision().isEmpty()
                        ? ""
                        : "<p>Revision <code>" + escape(run.info().revision()) + "</code></p>\n");
        page.append(results.groups().isEmpty() ? "" : "<h2>Failures</h2>\n");
        results.groups().forEach(group -> page.append(group(group)));
        page.append(results.regressions().found().isEmpty() ? "" : "<h2>Metrics that got worse</h2>\n");
        results.regressions()
                .found()
                .forEach(each -> page.append("<p><a href=\"#job-%1$d\">Job %1$d</a>: %2$s</p>\n"
                        .formatted(each.job().id(), escape(each.text()))));
        page.append("<h2>Jobs</h2>\n");
        for (StoredJob job : results.jobs()) {
            page.append(
                    "<details id=\"job-%2$d\"%1$s><summary>%2$d <b class=\"%3$s\">%3$s</b> %4$s <small>%5$s</small></summary>\n%6$s%7$s</details>\n"
                            .formatted(
                                    job.isFailure() || run.total() == 1 ? " open" : "",
                                    job.id(),
                                    job.status().word(),
                                    escape(job.description()),
                                    job.time(),
                                    (job.isFailure() ? reason(job) : "") + metrics(job) + cases(job, results),
                                    files(job.id(), new RunArchive(run.archive()).job(job.id()))));
        }
        return page.toString();
    }

    private static String group(FailureGroup group) {
        return "<section><p><b class=\"%s\">%s</b>, <b>%s</b>. %s</p>\n%s%s<p>Jobs: %s</p></section>\n"
                .formatted(
                        group.example().status().word(),
                        group.headline(),
                        group.label().word(),
                        escape(group.evidence()),
                        reason(group.example()),
                        group.suspects().stream()
                                .map(suspect -> "<p><b>Suspect:</b> "
                                        + escape(suspect.text()).replaceAll("`([^`]*)`", "<code>$1</code>") + ".</p>\n")
                                .collect(joining()),
                        group.jobs().stream()
                                .map(job -> "<a href=\"#job-%1$d\">%1$d</a>".formatted(job.id()))
                                .collect(joining(" ")));
    }

    private static String reason(StoredJob job) {
        return "<pre>" + escape(ResultsText.cause(job).strip()) + "</pre>\n";
    }

    private static String metrics(StoredJob job) {
        return job.findings().metrics().entrySet().stream()
                .map(metric -> "<p>" + escape(metric.getKey()) + ": <b>"
                        + Findings.Metric.format(metric.getValue().value()) + "</b></p>\n")
                .collect(joining());
    }

    private static String cases(StoredJob job, Results results) {
        Findings.Counts counts = job.findings().counts();
        if (counts.total() == 0) {
            return "";
        }
        return results.cases(job).blocks().stream()
                .limit(1)
                .flatMap(block -> Cases.part(block, 0, MAX_CASES_PER_JOB).stream())
                .map(each -> "<li><b class=\"%1$s\">%1$s</b> %2$s%3$s\n"
                        .formatted(
                                each.status().word(),
                                escape(each.name()),
                                each.explanation().isEmpty() ? "" : "<pre>" + escape(each.explanation()) + "</pre>"))
                .collect(joining(
                        "",
                        "<details" + (counts.failed() > 0 ? " open" : "") + "><summary>Test cases: " + counts.text()
                                + "</summary><ul>\n",
                        (counts.total() > MAX_CASES_PER_JOB ? "<li>junit.xml has the rest." : "")
                                + "</ul></details>\n"));
    }

    private static String files(int job, Path directory) throws IOException {
        List<Path> files = RunArchive.nearestFiles(directory, MAX_FILES_PER_JOB + 1);
        return files.stream()
                        .limit(MAX_FILES_PER_JOB)
                        .map(file -> link(job, file))
                        .collect(joining("", "<ul>\n", ""))
                + (files.size() > MAX_FILES_PER_JOB ? "<li>and more" : "")
                + "</ul>";
    }

    /**
     * Links to a job's file. All but plain text is marked as a download, since the server of an upload might otherwise
     * show a node's file as a web page.
     */
    private static String link(int job, Path file) {
        String address =
                UrlEscapers.urlPathSegmentEscaper().escape(file.toString()).replace("%2F", "/");
        return "<li><a href=\"" + job + "/" + escape(address)
                + (TEXT_FILE.matcher(address).matches() ? "\">" : "\" download>") + escape(file.toString())
                + "</a>\n";
    }

    private static String escape(String text) {
        return HtmlEscapers.htmlEscaper().escape(Words.plain(text));
    }
}
