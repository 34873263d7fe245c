package io.loligo.runner.tasks.phases;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import io.loligo.runner.tasks.setup.Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Runs tests of the Autotest client. */
public final class Autotest implements Task {
    private static final Script SCRIPT = Script.of(Autotest.class, "autotest.sh");

    @Override
    public String name() {
        return "autotest";
    }

    @Override
    public String help() {
        return """
                Runs Autotest's client tests. The roles run at the same time, and each runs its tests in order.

                    - autotest:
                        source: {repo: ../autotest.git, revision: master}    # required: Autotest itself, as for 'bundle'
                        tests: {repo: ../autotest-client-tests.git}          # needed if the source has client/tests as a submodule
                        client.0: [dbench, bonnie]                           # a role, or all for every client

                'source' and 'tests' may also be set in overrides.autotest. Each test runs as root, below the role's mount point.
                The results are in the archive, in remote/<node>/autotest. Upstream's Autotest client needs Python 2 on the node.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = plan.overridden(name(), config.asMapping("the config of 'autotest'"));
        Map<Role, List<String>> tests = new LinkedHashMap<>();
        for (Entry<Value> entry : keys.without(List.of("source", "tests")).entries()) {
            List<String> names = keys.texts(entry.key().text());
            if (names.isEmpty() || names.stream().anyMatch(test -> !test.matches("\\w[\\w.-]*"))) {
                throw entry.key().origin().problem("list the names of tests there, as in [dbench].");
            }
            (entry.key().text().equals("all")
                            ? plan.rolesOfType("client", entry.key())
                            : List.of(plan.role(entry.key())))
                    .forEach(role -> tests.put(role, names));
        }
        if (tests.isEmpty()) {
            throw config.origin().problem("'autotest' has no tests. Give them by role, as in client.0: [dbench].");
        }
        Predicate<Node> hosts = node -> node.roles().stream().anyMatch(tests::containsKey);
        Bundle source =
                Bundle.of(TaskConfig.required(keys, "source"), "autotest", plan).on(hosts);
        List<Step> steps = new ArrayList<>(List.of(source));
        if (keys.get("tests").isPresent()) {
            steps.add(Bundle.of(keys.get("tests").get(), "autotest-tests", plan).on(hosts));
        } else if (source.tree().filter(Autotest::hasTestsInASubmodule).isPresent()) {
            throw keys.originOf("source")
                    .problem(
                            "that repository keeps its tests in the submodule client/tests, which Loligo does not fetch. Name it too, as in tests: {repo: URL}. Its URL is in .gitmodules.");
        }
        steps.add(own -> own.atOnce(tests.entrySet(), each -> run(each.getKey(), each.getValue(), own)));
        return context -> context.run(steps);
    }

    private static boolean hasTestsInASubmodule(Path checkout) {
        Path modules = checkout.resolve(".gitmodules");
        return Files.exists(modules)
                && TextFile.read(modules, ".gitmodules").text().matches("(?s).*path *= *client/tests\\s.*");
    }

    private static void run(Role role, List<String> tests, Context context) throws InterruptedException {
        Node node = context.node(role);
        Node.Result ready = node.execute(SCRIPT.call("prepare_client").asRoot());
        if (!ready.exit().isSuccess()) {
            throw new InfrastructureFailure("Autotest's client cannot start on " + node.name() + ". "
                    + ready.stderr().strip());
        }
        String directory = node.mountPoint(role) + "/client." + role.id();
        boolean mounted = node.output(
                        Command.script("[ ! -d " + Command.quote(node.mountPoint(role)) + " ] || echo there"))
                .contains("there");
        context.onUnwind(() -> node.remove(mounted ? directory : node.mountPoint(role)));
        for (int number = 0; number < tests.size(); number++) {
            String test = tests.get(number);
            // Encoding the JSON twice gives a string literal that is also valid in Python.
            String control = "import json\njob.run_test(**dict((str(k), v) for k, v in json.loads("
                    + Fields.json(Fields.json(Map.of("url", test, "dir", directory))) + ").items()))\n";
            node.run(SCRIPT.call("run_autotest", role + ".num" + number + "." + test, test, directory)
                    .reading(control)
                    .asRoot()
                    .labelled("autotest " + test));
        }
    }
}
