package io.loligo.runner.tasks.python;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A task that is a function or a class in the suite's Python code.
 *
 * @param obstacle why the task cannot run, or empty if it can
 */
record PythonTask(String name, String help, Optional<String> obstacle, PythonSuite suite) implements Task {
    private static final Set<String> CHANGE_THE_MACHINE =
            Set.of("ceph", "cephadm", "rook", "kubeadm", "ceph_deploy", "ceph_fuse", "kclient", "rbd", "cifs_mount");

    @Override
    public boolean readsTimeout() {
        return true;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        if (CHANGE_THE_MACHINE.contains(name.replaceAll("\\..*", ""))) {
            plan.requireRealMachines(config, "'" + name + "' changes the files and disks of the machine");
        }
        if (obstacle.isPresent()) {
            throw config.origin().problem("the Python task '" + name + "' cannot run: " + obstacle.get());
        }
        if (FallbackGuard.of(plan).usePython(config)) {
            Step prompt = plan.entry(Mapping.of(Map.of("interactive", Map.of()), Origin.BUILT_IN));
            plan.beforeTasks(new BridgeStart(suite, plan, prompt));
        }
        Mapping keys = config instanceof Mapping given ? given : Mapping.EMPTY;
        checkTests(keys);
        checkPower(keys, plan);
        warnOfMissingUrls(plan);
        String yaml = YamlWriter.write(config);
        return context -> Bridge.of(context).enter(name, yaml, context);
    }

    private void checkTests(Mapping keys) throws InterruptedException {
        List<String> problems = new ArrayList<>();
        for (Value test : name.equals("cephfs_test_runner") ? keys.list("modules") : List.<Value>of()) {
            suite.obstacleToTest(test.asText("an item of 'modules'"))
                    .ifPresent(why ->
                            problems.add(test.origin() + ": the tests " + test.kind() + " cannot be loaded: " + why));
        }
        InputException.throwIfAny(problems);
    }

    /** Warns of a git URL that the task may need. It is not an error, since the need depends on the task's config. */
    private void warnOfMissingUrls(Plan plan) {
        String module = name.replaceAll("\\..*", "");
        boolean hasBase = plan.site().has("ceph_git_base_url");
        boolean hasCephs = hasBase
                || plan.site().text("ceph_git_url").isPresent()
                || plan.job().has("repo");
        boolean hasSuites = hasCephs
                || plan.site().text("ceph_qa_suite_git_url").isPresent()
                || plan.job().has("suite_repo");
        if (!hasBase && suite.mentions(module, "ceph_git_base_url")) {
            plan.warn("The task '" + module + "' may need ceph_git_base_url, which the site file does not have.");
        }
        if ((!hasCephs && suite.mentions(module, "get_ceph_git_url"))
                || (!hasSuites && suite.mentions(module, "get_ceph_qa_suite_git_url"))) {
            plan.warn("The task '" + module
                    + "' may need Ceph's repository. Give --ceph-repo, or ceph_git_url in the site file.");
        }
    }

    private void checkPower(Mapping keys, Plan plan) {
        Mapping overridden =
                plan.job().mapping("overrides").get(name).orElse(null) instanceof Mapping more && more.has("powercycle")
                        ? more
                        : keys;
        if (overridden.get("powercycle").filter(PythonText::isTruthy).isPresent()
                && (plan.isOnLocalCloud() || plan.job().get("targets").isPresent())) {
            throw overridden
                    .originOf("powercycle")
                    .problem(
                            "'powercycle' cuts the power of nodes, which Loligo cannot do to targets or on the local cloud. Run this job on OpenStack, or on the lab's libvirt guests.");
        }
    }
}
