package io.loligo.runner.tasks.workunit;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.TaskFailure;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.lang3.StringUtils;

/** Finds the failed tests in the GoogleTest reports that Ceph's workunits write into the archive. */
final class UnitTestReports {
    private static final String LIST =
            "for file in \"$TESTDIR\"/archive/gtest_xml_report-*.xml; do [ ! -f \"$file\" ] || echo \"$file\"; done";
    private static final int LONGEST_MESSAGE = 300;

    private UnitTestReports() {}

    /** Returns the workunit's failure with the first failed test added to its reason. Logs all failed tests. */
    static TaskFailure explain(TaskFailure failure, Node node, Context context) throws InterruptedException {
        List<String> tests = new ArrayList<>();
        try {
            for (String file : node.output(Command.script(LIST)).lines().toList()) {
                addFailedTests(node.output(Command.of("cat", "--", file)), tests, context);
            }
        } catch (TaskFailure | InfrastructureFailure e) {
            context.log("Cannot read the unit tests' reports: " + Words.cause(e));
        }
        tests.forEach(test -> context.log("Unit test failed: " + test));
        Matcher command =
                Pattern.compile("Command failed(.*? with status [0-9]+): ").matcher(Words.cause(failure));
        return tests.isEmpty() || !command.lookingAt()
                ? failure
                : new TaskFailure("Unit test failed" + command.group(1) + ": '" + tests.get(0) + "'", failure.output());
    }

    /** Adds a report's failed tests to the list. A truncated report still gives the tests before the cut. */
    private static void addFailedTests(String xml, List<String> tests, Context context) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(xml));
            String test = "";
            while (reader.hasNext()) {
                String element = reader.next() == XMLStreamConstants.START_ELEMENT ? reader.getLocalName() : "";
                if (element.equals("testcase")) {
                    test = attribute(reader, "classname") + "." + attribute(reader, "name");
                } else if (element.equals("failure") || element.equals("error")) {
                    tests.add(test + ": "
                            + StringUtils.left(
                                    StringUtils.normalizeSpace(attribute(reader, "message")), LONGEST_MESSAGE));
                }
            }
        } catch (XMLStreamException e) {
            context.log("The rest of a unit test's report is not XML: " + Words.cause(e));
        }
    }

    private static String attribute(XMLStreamReader reader, String name) {
        return requireNonNullElse(reader.getAttributeValue(null, name), "");
    }
}
