package io.loligo.runner.tasks.python;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The step before a job's first task, which prepares the nodes and starts the job's Python process. Unwinding undoes
 * both.
 */
record BridgeStart(PythonSuite suite, Plan plan, Step prompt) implements Step {
    /** The keys of the site file that Ceph's tasks read. Python gets no others, since they may hold credentials. */
    private static final Set<String> SITE_KEYS = Set.of(
            "ceph_git_base_url",
            "ceph_git_url",
            "ceph_qa_suite_git_url",
            "defaults",
            "brxnet",
            "ipmi_user",
            "vip",
            "vnet",
            "test_path",
            "test_user");

    @Override
    public void start(Context context) throws InterruptedException {
        List<PreparedNode> nodes = PreparedNode.all(context, suite.directory(), plan.isOnLocalCloud());
        // Ceph's tasks compare the nodes' time stamps with Python's local time, and ignore the zone.
        PythonProcess python = new PythonProcess(
                suite.interpreter(),
                List.of("job"),
                nodes.stream()
                        .findFirst()
                        .map(node -> Map.of("TZ", node.timeZone()))
                        .orElse(Map.of()));
        Bridge.open(python, new Requests(python, nodes, context, plan, prompt), context);
        Mapping written = plan.site();
        python.send(new ToPython.Start(
                suite.directory().toString(),
                YamlWriter.write(context.job().with("suite_path", suite.directory())),
                YamlWriter.write(written.without(written.keys().stream()
                        .filter(key -> !SITE_KEYS.contains(key))
                        .toList())),
                context.archive().toAbsolutePath().toString(),
                testDirectory(nodes),
                nodes.stream().map(PreparedNode::facts).toList()));
    }

    /**
     * Returns one test directory for all nodes, as Python tasks expect. If the home directories differ, the path is
     * relative to them. If two targets are the same machine, the first target's directory is used.
     */
    private static String testDirectory(List<PreparedNode> nodes) {
        List<String> whole = nodes.stream()
                .map(each -> each.node().testDirectory())
                .distinct()
                .toList();
        List<String> relative = nodes.stream()
                .map(each -> each.node().testDirectory().replaceFirst("^" + Pattern.quote(each.home() + "/"), ""))
                .distinct()
                .toList();
        return (whole.size() > 1 && relative.size() == 1 ? relative : whole)
                .stream().findFirst().orElse("cephtest");
    }
}
