package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.store.Host;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "updatekeys",
        description =
                "Record the machines' current host keys and operating systems. Use it when you know why they changed.",
        sortOptions = false)
final class UpdateKeysCommand implements Subcommand {
    @Option(
            names = {"-a", "--all"},
            description = "Update every machine that is up.")
    boolean all;

    @Mixin
    LabOptions machines = new LabOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        List<Host> hosts = all
                ? workspace.store().hosts().all().stream()
                        .filter(host -> host.up() && host.hostKey().isPresent())
                        .toList()
                : machines.hosts(workspace.store(), terminal);
        return machines.inLab(
                workspace,
                lab -> LabOptions.each(
                        hosts,
                        host -> {
                            Host seen = lab.survey(host, true);
                            lab.store().hosts().save(seen);
                            terminal.result(host.name()
                                    + (seen.hostKey().equals(host.hostKey())
                                            ? " has the same key."
                                            : " has a new key: "
                                                    + seen.hostKey().orElseThrow()));
                        },
                        terminal));
    }
}
