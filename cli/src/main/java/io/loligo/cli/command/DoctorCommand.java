package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.provisioner.openstack.Checkup;
import io.loligo.runner.app.Doctor;
import io.loligo.runner.app.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        description = "Check the set-up and the cloud, and say how to fix what is wrong. Only --boot creates anything.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class DoctorCommand implements Subcommand {
    @Option(names = "--json", description = "Print an array of objects with subject, fine and text.")
    boolean json;

    @Option(
            names = "--boot",
            description = "Also boot the smallest server with one volume, log in, find the volume, and delete both.")
    boolean boot;

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        List<Checkup.Finding> findings = new Doctor(workspace, cloudOptions.request(Optional.empty()))
                .run(boot, finding -> {
                    if (!json) {
                        terminal.result("%-4s  %-8s  %s"
                                .formatted(finding.fine() ? "ok" : "FAIL", finding.subject(), finding.text()));
                    }
                });
        if (json) {
            terminal.json(findings.stream()
                    .map(finding ->
                            Map.of("subject", finding.subject(), "fine", finding.fine(), "text", finding.text()))
                    .toList());
        }
        return findings.stream().allMatch(Checkup.Finding::fine) ? ExitCode.PASSED : ExitCode.UNAVAILABLE;
    }
}
