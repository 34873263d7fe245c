package io.loligo.runner.results.report;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TestCase;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.sax.SAXTransformerFactory;
import javax.xml.transform.sax.TransformerHandler;
import javax.xml.transform.stream.StreamResult;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.AttributesImpl;

/**
 * Writes a run as JUnit XML, for Jenkins and GitLab. A failed job is a failure and a dead job an error, and each job's
 * test cases follow as a suite of their own. The file is written through SAX: the JDK's stream writer loses line breaks
 * in an attribute, and its DOM reorders attributes, which breaks scripts that search the file as text.
 */
final class JUnitFile {
    private static final Pattern ILLEGAL =
            Pattern.compile("[^\\t\\n\\r\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]");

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
        Findings.Counts cases = results.jobs().stream()
                .map(job -> job.findings().counts())
                .reduce(Findings.NONE.counts(), Findings.Counts::plus);
        Map<String, Object> all = totals(run.name(), run);
        all.put("tests", run.total() + cases.total());
        all.put("failures", run.count(Status.FAIL) + cases.failed());
        start("testsuites", all);
        start("testsuite", suite);
        Map<String, Integer> copies = new HashMap<>();
        Map<StoredJob, String> withCases = new LinkedHashMap<>();
        for (StoredJob job : results.jobs()) {
            // Number the duplicates, since GitLab keeps only one case of each name.
            int copy = copies.merge(job.description(), 1, Integer::sum);
            String jobName = job.description() + (copy == 1 ? "" : " #" + copy);
            testCase(name, jobName, job);
            if (job.findings().counts().total() > 0) {
                withCases.put(job, jobName);
            }
        }
        end("testsuite");
        for (Map.Entry<StoredJob, String> job : withCases.entrySet()) {
            casesOf(job.getKey(), job.getValue(), results.cases(job.getKey()).all());
        }
        end("testsuites");
    }

    private void casesOf(StoredJob job, String name, List<TestCase> cases) throws SAXException {
        Findings.Counts counts = Findings.Counts.of(cases);
        start(
                "testsuite",
                Fields.of(
                        "name",
                        name,
                        "tests",
                        counts.total(),
                        "failures",
                        counts.failed(),
                        "errors",
                        0,
                        "skipped",
                        counts.skipped(),
                        "time",
                        seconds(job.duration().orElse(Duration.ZERO))));
        for (TestCase each : cases) {
            start("testcase", Fields.of("classname", name, "name", each.name(), "time", seconds(each.duration())));
            if (each.status() != TestCase.Status.PASS) {
                element(
                        each.status() == TestCase.Status.FAIL ? "failure" : "skipped",
                        Fields.of("message", each.message()),
                        each.details());
            }
            end("testcase");
        }
        end("testsuite");
    }

    private void element(String tag, Map<String, Object> attributes, String text) throws SAXException {
        char[] characters = legal(text).toCharArray();
        start(tag, attributes);
        writer.characters(characters, 0, characters.length);
        end(tag);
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
            element(
                    job.status() == Status.FAIL ? "failure" : "error",
                    Fields.of("type", job.status().word(), "message", job.detail()),
                    "Job " + job.id() + ": " + job.detail() + "\n"
                            + job.excerpt().stream()
                                    .map(line -> line.text() + "\n")
                                    .collect(joining()));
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

    /**
     * Replaces the characters that XML does not allow at all. The writer escapes markup, but would let these through.
     */
    private static String legal(String text) {
        return ILLEGAL.matcher(Words.plain(text)).replaceAll("\uFFFD");
    }

    private static String seconds(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).toPlainString();
    }
}
