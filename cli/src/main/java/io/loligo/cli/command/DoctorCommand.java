package io.loligo.cli.command;

import static java.util.stream.Collectors.joining;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.openstack.Checkup;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.runner.app.ChosenCloud;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.tasks.python.PythonSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        description = "Check the set-up and the cloud, and say how to mend what is wrong. It creates nothing.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class DoctorCommand implements Subcommand {
    @Option(names = "--json", description = "Print an array of objects with subject, fine and text.")
    boolean json;

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        List<Checkup.Finding> findings = new ArrayList<>();
        findings.add(Checkup.Finding.of(
                "site",
                () -> Words.count(workspace.catalog().of(Mapping.EMPTY).size(), "task") + "; the site file is sound"));
        findings.add(Checkup.Finding.of(
                "store",
                () -> workspace.home().directory() + ", with "
                        + (workspace.store().runs().newest(1).isEmpty() ? "no run yet" : "earlier runs")));
        findings.add(Checkup.Finding.of(
                "programs",
                () -> Stream.of("git", "ssh", "ansible-playbook")
                        .map(name ->
                                name + (LocalProgram.isInstalled(name) ? "" : " (missing; only some features need it)"))
                        .collect(joining(", "))));
        if (findings.get(0).fine()) {
            findings.add(Checkup.Finding.of(
                    "python", () -> PythonSetup.describe(workspace.site().python())));
            List<Checkup> checkup = new ArrayList<>();
            findings.add(Checkup.Finding.of("login", () -> {
                ChosenCloud cloud = ChosenCloud.of(workspace, cloudOptions.request(Optional.empty()), false);
                checkup.add(new Checkup(
                        cloud.enter(), cloud.bootOptions(), workspace.site().requirements()));
                return cloud.enter().scope();
            }));
            findings.addAll(checkup.isEmpty() ? List.of() : checkup.get(0).run());
        }
        if (json) {
            terminal.json(findings.stream()
                    .map(finding ->
                            Map.of("subject", finding.subject(), "fine", finding.fine(), "text", finding.text()))
                    .toList());
        } else {
            findings.forEach(finding -> terminal.result(
                    "%-4s  %-8s  %s".formatted(finding.fine() ? "ok" : "FAIL", finding.subject(), finding.text())));
        }
        return findings.stream().allMatch(Checkup.Finding::fine) ? ExitCode.PASSED : ExitCode.UNAVAILABLE;
    }
}
