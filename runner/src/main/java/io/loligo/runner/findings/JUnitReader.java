package io.loligo.runner.findings;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import java.io.StringReader;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads the JUnit XML of pytest, Surefire, GoogleTest, bats and their like. It reads no DTD and resolves no entity. */
final class JUnitReader {
    /** Matches the control characters that XML forbids. Tools still copy terminal codes into their reports. */
    private static final Pattern FORBIDDEN = Pattern.compile(
            "(?:\u001b|&#27;|&#x1[bB];)\\[[0-9;]*m|[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0*(?:[0-8bcefBCEF]|1\\p{XDigit});");

    private final XMLStreamReader xml;
    private final List<TestCase> cases = new ArrayList<>();
    private final Deque<Suite> suites = new ArrayDeque<>();
    private int failures;

    /**
     * An open {@code testsuite} element: whether its attributes count any failures, and how many failures had been read
     * before it.
     */
    private record Suite(String name, boolean claimsFailures, int failuresBefore) {}

    private JUnitReader(XMLStreamReader xml) {
        this.xml = xml;
    }

    static Report read(String text) {
        Report report = parse(text);
        return report.problem().isPresent() && FORBIDDEN.matcher(text).find()
                ? parse(FORBIDDEN.matcher(text).replaceAll(""))
                : report;
    }

    private static Report parse(String text) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        // Turn these limits off, since newer JDKs count each &lt; towards them. With no DTD, no entity can expand.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        List<TestCase> cases = List.of();
        try {
            JUnitReader reader = new JUnitReader(factory.createXMLStreamReader(new StringReader(text)));
            cases = reader.cases;
            return new Report(cases, reader.readAll());
        } catch (XMLStreamException e) {
            String line =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNumber();
            return new Report(
                    cases,
                    Optional.of("is cut short or is not XML" + line + ": "
                            + Words.cause(e).replaceAll("(?s).*Message: |\\.$", "")));
        }
    }

    private Optional<String> readAll() throws XMLStreamException {
        while (xml.hasNext() && cases.size() <= Report.MAX_CASES) {
            int event = xml.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                start(xml.getLocalName());
            } else if (event == XMLStreamConstants.END_ELEMENT
                    && xml.getLocalName().startsWith("testsuite")) {
                endSuite();
            } else if (event == XMLStreamConstants.ENTITY_REFERENCE) {
                throw new XMLStreamException("it uses an entity, and entities are not resolved");
            }
        }
        return Optional.of("has more than " + Report.MAX_CASES + " test cases")
                .filter(any -> cases.size() > Report.MAX_CASES);
    }

    private void start(String element) throws XMLStreamException {
        if (element.equals("testcase")) {
            add(testCase());
        } else if (element.startsWith("testsuite")) {
            suites.push(new Suite(
                    attribute("name"), (attribute("failures") + attribute("errors")).matches(".*[1-9].*"), failures));
        } else if (element.equals("failure") || element.equals("error")) {
            // A failure outside any case, as in a suite's set-up.
            String message = attribute("message");
            add(failed(suiteName(), Duration.ZERO, message, text()));
        }
    }

    /** Closes a suite. If it counts failures but names none, a failed case is added, so that it does not pass. */
    private void endSuite() {
        if (suites.element().claimsFailures && failures == suites.element().failuresBefore) {
            add(failed(suiteName(), Duration.ZERO, "The report counts failures here, but names no failed case.", ""));
        }
        suites.pop();
    }

    private String suiteName() {
        return suites.isEmpty() || suites.element().name.isEmpty() ? "(the test suite)" : suites.element().name;
    }

    private void add(TestCase found) {
        cases.add(found);
        failures += found.status() == TestCase.Status.FAIL ? 1 : 0;
    }

    /**
     * Reads a {@code testcase} element. Surefire's {@code flakyFailure} is ignored, since it marks a case that passed
     * in the end.
     */
    private TestCase testCase() throws XMLStreamException {
        String name = name();
        Duration time = Report.seconds(attribute("time"));
        TestCase found = new TestCase(name, statusAttribute(), time, "", "");
        for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                String element = xml.getLocalName();
                String message = attribute("message");
                String text = text();
                if (element.equals("failure") || element.equals("error")) {
                    found = found.status() == TestCase.Status.FAIL
                                    && !found.message().isEmpty()
                            ? failed(name, time, found.message(), found.details() + "\n" + text)
                            : failed(name, time, message, text);
                } else if (element.equals("skipped") && found.status() != TestCase.Status.FAIL) {
                    found = new TestCase(name, TestCase.Status.SKIP, time, message.isEmpty() ? text : message, "");
                }
            }
        }
        return found;
    }

    private String name() {
        String owner = attribute("classname");
        String name = attribute("name");
        if (name.isEmpty()) {
            return owner.isEmpty() ? suiteName() : owner;
        }
        return owner.isEmpty() || name.equals(owner) || name.startsWith(owner + ".") ? name : owner + "." + name;
    }

    /** Reads a case's status from its attributes, where GoogleTest and CTest mark the cases that did not run. */
    private TestCase.Status statusAttribute() {
        return switch (attribute("status")) {
            case "notrun", "disabled", "skipped" -> TestCase.Status.SKIP;
            case "fail", "failed", "error" -> TestCase.Status.FAIL;
            default -> attribute("result").equals("skipped") ? TestCase.Status.SKIP : TestCase.Status.PASS;
        };
    }

    private static TestCase failed(String name, Duration time, String message, String text) {
        return new TestCase(name, TestCase.Status.FAIL, time, message.isBlank() ? text : message.strip(), text);
    }

    /** Reads to the end of the current element. */
    private String text() throws XMLStreamException {
        StringBuilder text = new StringBuilder();
        for (int depth = 1; depth > 0; ) {
            int event = xml.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                depth++;
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                depth--;
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                text.append(xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength());
            }
        }
        return text.toString().strip();
    }

    private String attribute(String name) {
        return requireNonNullElse(xml.getAttributeValue(null, name), "");
    }
}
