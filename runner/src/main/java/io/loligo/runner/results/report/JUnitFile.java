package io.loligo.runner.results.report;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.runner.Status;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.sax.SAXTransformerFactory;
import javax.xml.transform.sax.TransformerHandler;
import javax.xml.transform.stream.StreamResult;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.AttributesImpl;

/**
 * A run as Jenkins and GitLab read it. A job that failed is a failure, and a dead one an error. The file is written
 * through SAX: the JDK's stream writer loses line breaks in an attribute, and its DOM reorders attributes, which
 * breaks scripts that search the file as text.
 */
final class JUnitFile {
    private final TransformerHandler writer;

    private JUnitFile(TransformerHandler writer) {
        this.writer = writer;
    }

    static String of(Results results) {
        try {
            TransformerHandler writer =
                    ((SAXTransformerFactory) TransformerFactory.newDefaultInstance()).newTransformerHandler();
            writer.getTransformer().setOutputProperty(OutputKeys.INDENT, "yes");
            StringWriter text = new StringWriter();
            writer.setResult(new StreamResult(text));
            writer.startDocument();
            new JUnitFile(writer).suites(results);
            writer.endDocument();
            return text.toString();
        } catch (SAXException | TransformerException e) {
            throw new IllegalStateException(e);
        }
    }

    private void suites(Results results) throws SAXException {
        StoredRun run = results.run();
        String name = run.info().suite().isEmpty() ? run.name() : run.info().suite();
        Map<String, Object> suite = totals(name, run);
        suite.put(
                "timestamp",
                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                        run.startedAt().truncatedTo(ChronoUnit.SECONDS).atOffset(ZoneOffset.UTC)));
        start("testsuites", totals(run.name(), run));
        start("testsuite", suite);
        Map<String, Integer> copies = new HashMap<>();
        for (StoredJob job : results.jobs()) {
            // GitLab keeps only one case of each name.
            int copy = copies.merge(job.description(), 1, Integer::sum);
            testCase(name, job.description() + (copy == 1 ? "" : " #" + copy), job);
        }
        end("testsuite");
        end("testsuites");
    }

    private static Map<String, Object> totals(String name, StoredRun run) {
        return Fields.of(
                "name",
                name,
                "tests",
                run.total(),
                "failures",
                run.count(Status.FAIL),
                "errors",
                run.count(Status.DEAD),
                "time",
                seconds(run.elapsed()));
    }

    private void testCase(String suite, String name, StoredJob job) throws SAXException {
        start(
                "testcase",
                Fields.of(
                        "classname",
                        suite,
                        "name",
                        name,
                        "time",
                        seconds(job.duration().orElse(Duration.ZERO))));
        if (job.isFailure()) {
            String tag = job.status() == Status.FAIL ? "failure" : "error";
            char[] text = legal("Job " + job.id() + ": " + job.detail() + "\n" + job.output())
                    .toCharArray();
            start(tag, Fields.of("type", job.status().word(), "message", job.detail()));
            writer.characters(text, 0, text.length);
            end(tag);
        } else if (job.status() != Status.PASS) {
            start("skipped", Map.of());
            end("skipped");
        }
        end("testcase");
    }

    private void start(String tag, Map<String, Object> values) throws SAXException {
        AttributesImpl attributes = new AttributesImpl();
        values.forEach((name, value) -> attributes.addAttribute("", name, name, "CDATA", legal(value.toString())));
        writer.startElement("", tag, tag, attributes);
    }

    private void end(String tag) throws SAXException {
        writer.endElement("", tag, tag);
    }

    /** The writer escapes markup, but passes on the characters that XML does not allow at all. */
    private static String legal(String text) {
        return Words.plain(text).replaceAll("[^\\t\\n\\r\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]", "\uFFFD");
    }

    private static String seconds(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).toPlainString();
    }
}
