package io.loligo.runner.results.report;

import io.loligo.facets.Words;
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
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/**
 * A run as Jenkins and GitLab read it. A job that failed is a failure, and a dead one an error. The file is built as a
 * DOM, because the JDK's stream writer loses the line breaks in an attribute.
 */
final class JUnitFile {
    private final Document document;

    private JUnitFile(Document document) {
        this.document = document;
    }

    static String of(Results results) {
        try {
            Document document = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument();
            document.setXmlStandalone(true);
            document.appendChild(new JUnitFile(document).suites(results));
            Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
            writer.setOutputProperty(OutputKeys.INDENT, "yes");
            StringWriter text = new StringWriter();
            writer.transform(new DOMSource(document), new StreamResult(text));
            return text.toString();
        } catch (ParserConfigurationException | TransformerException e) {
            throw new IllegalStateException(e);
        }
    }

    private Element suites(Results results) {
        StoredRun run = results.run();
        String name = run.info().suite().isEmpty() ? run.name() : run.info().suite();
        Element suite = withTotals("testsuite", name, run);
        suite.setAttribute(
                "timestamp",
                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                        run.startedAt().truncatedTo(ChronoUnit.SECONDS).atOffset(ZoneOffset.UTC)));
        Map<String, Integer> copies = new HashMap<>();
        for (StoredJob job : results.jobs()) {
            // GitLab keeps only one case of each name.
            int copy = copies.merge(job.description(), 1, Integer::sum);
            suite.appendChild(testCase(name, job.description() + (copy == 1 ? "" : " #" + copy), job));
        }
        Element suites = withTotals("testsuites", run.name(), run);
        suites.appendChild(suite);
        return suites;
    }

    private Element withTotals(String tag, String name, StoredRun run) {
        Element group = document.createElement(tag);
        group.setAttribute("name", legal(name));
        group.setAttribute("tests", Integer.toString(run.total()));
        group.setAttribute("failures", Integer.toString(run.count(Status.FAIL)));
        group.setAttribute("errors", Integer.toString(run.count(Status.DEAD)));
        group.setAttribute("time", seconds(run.elapsed()));
        return group;
    }

    private Element testCase(String suite, String name, StoredJob job) {
        Element testCase = document.createElement("testcase");
        testCase.setAttribute("classname", legal(suite));
        testCase.setAttribute("name", legal(name));
        testCase.setAttribute("time", seconds(job.duration().orElse(Duration.ZERO)));
        if (job.isFailure()) {
            Element problem = document.createElement(job.status() == Status.FAIL ? "failure" : "error");
            problem.setAttribute("type", job.status().word());
            problem.setAttribute("message", legal(job.detail()));
            problem.setTextContent(legal("Job " + job.id() + ": " + job.detail() + "\n" + job.output()));
            testCase.appendChild(problem);
        } else if (job.status() != Status.PASS) {
            testCase.appendChild(document.createElement("skipped"));
        }
        return testCase;
    }

    /** The writer escapes markup, but passes on the characters that XML does not allow at all. */
    private static String legal(String text) {
        return Words.plain(text).replaceAll("[^\\t\\n\\r\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]", "\uFFFD");
    }

    private static String seconds(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).toPlainString();
    }
}
