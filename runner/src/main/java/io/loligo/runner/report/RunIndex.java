package io.loligo.runner.report;

import com.google.common.html.HtmlEscapers;
import com.google.common.net.UrlEscapers;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Status;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;

/** The run's {@code index.html}: its verdicts, with links to its files. An object store has no listings of its own. */
public final class RunIndex {
    public static final String FILE = "index.html";
    private static final int MOST_FILES_PER_JOB = 500;
    private static final String HEAD = """
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <style>
            :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
            body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
            h1 { font-size: 1.3rem } summary { cursor: pointer } pre { white-space: pre-wrap }
            details { padding: .5rem 0; border-top: 1px solid #8884 }
            .pass { color: #1a8a45 } .fail { color: #d63a3a } .dead { color: #b5760a }
            </style>
            """;

    private RunIndex() {}

    public static void write(Store store, String name) {
        StoredRun run = store.runs().find(name);
        RunArchive archive = new RunArchive(run.archive());
        StringBuilder page = new StringBuilder(HEAD);
        page.append("<title>%1$s</title>\n<h1>%1$s</h1>\n<p>%2$s</p>\n".formatted(escape(name), run.tally()));
        try {
            for (StoredJob job : store.jobs().of(name)) {
                page.append(
                        "<details%s><summary>%d <b class=\"%3$s\">%3$s</b> %4$s %5$s</summary>\n<pre>%6$s</pre>\n<ul>\n"
                                .formatted(
                                        job.status() == Status.PASS && run.total() > 1 ? "" : " open",
                                        job.id(),
                                        job.status().word(),
                                        escape(job.description()),
                                        job.time(),
                                        escape(job.detail())));
                List<Path> files =
                        Files.isDirectory(archive.job(job.id())) ? RunArchive.files(archive.job(job.id())) : List.of();
                files.stream()
                        .sorted(Comparator.comparingInt(Path::getNameCount))
                        .limit(MOST_FILES_PER_JOB)
                        .forEach(file -> page.append(link(job.id(), file)));
                page.append(
                                files.size() > MOST_FILES_PER_JOB
                                        ? "<li>and " + (files.size() - MOST_FILES_PER_JOB) + " more"
                                        : "")
                        .append("</ul></details>\n");
            }
            Files.writeString(run.archive().resolve(FILE), page);
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot write " + run.archive().resolve(FILE) + ": " + Words.cause(e) + ".", e);
        }
    }

    private static String link(int job, Path file) {
        String address =
                UrlEscapers.urlPathSegmentEscaper().escape(file.toString()).replace("%2F", "/");
        return "<li><a href=\"" + job + "/" + escape(address) + "\">" + escape(file.toString()) + "</a>\n";
    }

    private static String escape(String text) {
        return HtmlEscapers.htmlEscaper().escape(text);
    }
}
