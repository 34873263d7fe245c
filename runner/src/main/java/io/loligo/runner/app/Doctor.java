package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.openstack.Checkup;
import io.loligo.provisioner.openstack.Checkup.Finding;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.runner.tasks.python.PythonSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Checks the user's set-up and cloud. */
public record Doctor(Workspace workspace, CloudRequest request) {
    /**
     * Runs the checks, and reports each finding as it is made.
     *
     * @param boots whether to boot a real server too, which happens only if the other checks pass
     */
    public List<Finding> run(boolean boots, Consumer<Finding> listener) throws InterruptedException {
        List<Finding> findings = new ArrayList<>();
        Consumer<Finding> report = listener.andThen(findings::add);
        report.accept(Finding.of(
                "site",
                () -> Words.count(workspace.catalog().of(Mapping.EMPTY).size(), "task") + "; the site file is valid"));
        report.accept(Finding.of(
                "store",
                () -> workspace.home().directory() + ", with "
                        + (workspace.store().runs().newest(1).isEmpty() ? "no run yet" : "earlier runs")));
        report.accept(Finding.of(
                "programs",
                () -> Stream.of("git", "ssh", "ansible-playbook")
                        .map(name ->
                                name + (LocalProgram.isInstalled(name) ? "" : " (missing; only some features need it)"))
                        .collect(joining(", "))));
        if (findings.get(0).fine()) {
            report.accept(Finding.of(
                    "python", () -> PythonSetup.describe(workspace.site().python())));
            checkCloud(boots, report);
        }
        return findings;
    }

    private void checkCloud(boolean boots, Consumer<Finding> report) throws InterruptedException {
        AtomicReference<ChosenCloud> chosen = new AtomicReference<>();
        AtomicReference<Checkup> checkup = new AtomicReference<>();
        Finding login = Finding.of("login", () -> {
            ChosenCloud cloud = ChosenCloud.of(workspace, request, false);
            chosen.set(cloud);
            checkup.set(new Checkup(
                    cloud.enter(), cloud.bootOptions(), workspace.site().requirements()));
            return cloud.enter().scope();
        });
        report.accept(login);
        if (login.fine()) {
            List<Finding> findings = requireNonNull(checkup.get()).run();
            findings.forEach(report);
            // A failed flavor check does not prevent the trial, which boots the cloud's smallest flavor.
            if (boots
                    && findings.stream()
                            .allMatch(finding ->
                                    finding.fine() || finding.subject().equals("flavor"))) {
                new TrialBoot(workspace, requireNonNull(chosen.get()), report).run();
            }
        }
    }
}
