package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "inventory",
        description =
                "Add machines to the lab, label them, or remove them. 'lock' lists them and marks them up or down.",
        sortOptions = false,
        customSynopsis = {
            "loligo inventory add -m TYPE [--label LABEL] [--vm-host URI] [user@]HOST[:port]...",
            "       loligo inventory label [--label LABEL] [--unlabel LABEL] MACHINE...",
            "       loligo inventory remove MACHINE..."
        })
final class InventoryCommand implements Subcommand {
    @Option(
            names = {"-m", "--machine-type"},
            paramLabel = "TYPE",
            description = "The machine type. Required for a new machine.")
    Optional<String> type = Optional.empty();

    @Option(
            names = "--label",
            paramLabel = "LABEL",
            split = ",",
            description = "Add this label, which a job's 'labels' can ask for.")
    List<String> labels = new ArrayList<>();

    @Option(names = "--unlabel", paramLabel = "LABEL", split = ",", description = "Remove this label.")
    List<String> dropped = new ArrayList<>();

    @Option(
            names = "--vm-host",
            paramLabel = "URI",
            description =
                    "Add each machine as a slot for a guest on this libvirt URI or alias. The type then defaults to vps.")
    Optional<String> hypervisor = Optional.empty();

    @Option(
            names = "--mac",
            paramLabel = "ADDRESS",
            description = "The MAC address for a slot whose guest gets its name from your DHCP and DNS.")
    Optional<String> mac = Optional.empty();

    @Option(names = "--arch", paramLabel = "ARCH", description = "A slot's architecture. Default: x86_64.")
    String arch = "x86_64";

    @Mixin
    LabOptions machines = new LabOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        String action = machines.names.isEmpty() ? "" : machines.names.remove(0);
        if (!action.matches("add|label|remove") || !machines.namesAny()) {
            throw new InputException(
                    "Say add, label or remove, and then the machines. To list them: loligo lock --brief --all");
        } else if (type.filter(name -> !name.matches("[\\w.-]+") || name.matches(Demand.CLOUD + "|multi"))
                .isPresent()) {
            throw new InputException("A machine type is one word, and neither openstack nor multi.");
        }
        Hosts hosts = workspace.store().hosts();
        return switch (action) {
            case "add" ->
                machines.inLab(
                        workspace,
                        lab -> LabOptions.each(machines.written(terminal), host -> add(host, lab, terminal), terminal));
            case "label" ->
                LabOptions.each(
                        machines.hosts(workspace.store(), terminal),
                        host -> hosts.save(relabelled(host, host)),
                        terminal);
            default ->
                LabOptions.each(
                        machines.hosts(workspace.store(), terminal),
                        host -> {
                            if (!hosts.remove(host.name())) {
                                throw new InputException(host.name() + " is locked. Unlock it first.");
                            }
                            terminal.result("Removed " + host.name());
                        },
                        terminal);
        };
    }

    private void add(Host written, Lab lab, Terminal terminal) throws InterruptedException {
        Optional<Host> known = Lab.lookUp(written.target(), lab.store().hosts().all());
        Host host = relabelled(known.orElse(written), written.target().contains("@") ? written : known.orElse(written));
        if (host.traits().machineType().isEmpty()) {
            throw new InputException(host.name() + " needs a machine type. Give it with -m.");
        }
        Host seen = host.slot().isPresent() ? host : lab.survey(host, false);
        lab.store().hosts().save(seen);
        terminal.result((known.isPresent() ? "Updated " : "Added ") + seen.name() + ": "
                + String.join(
                                " ",
                                seen.traits().machineType(),
                                seen.traits().osType(),
                                seen.traits().osVersion(),
                                seen.traits().arch(),
                                seen.hostKey().orElse(""))
                        .replaceAll(" +", " ")
                        .strip());
    }

    private Host relabelled(Host host, Host reachedAs) {
        Host.Traits old = host.traits();
        List<String> all = Stream.concat(old.labels().stream(), labels.stream())
                .filter(label -> !dropped.contains(label))
                .distinct()
                .toList();
        String machineType =
                type.orElse(old.machineType().isEmpty() && hypervisor.isPresent() ? "vps" : old.machineType());
        return new Host(
                host.name(),
                reachedAs.target(),
                host.hostKey(),
                new Host.Traits(
                        machineType, old.osType(), old.osVersion(), hypervisor.isPresent() ? arch : old.arch(), all),
                host.up(),
                host.description(),
                hypervisor.map(uri -> new Host.Slot(uri, mac)).or(host::slot),
                host.lock());
    }
}
