package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.app.EachHost;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say which lab machines a command acts on, and how to log in to them. */
final class LabOptions {
    @Parameters(paramLabel = "MACHINE", description = "Names or short names in the inventory.")
    List<String> names = new ArrayList<>();

    @Option(
            names = {"-t", "--targets"},
            paramLabel = "FILE",
            description = "Take the machines from this file's 'targets'.")
    List<String> files = new ArrayList<>();

    @Option(
            names = "--key-filename",
            paramLabel = "FILE",
            description =
                    "The private key to log in with. Default: the site's ssh_key, else your SSH agent and config.")
    Optional<Path> keyFile = Optional.empty();

    @Option(
            names = "--boot-timeout",
            paramLabel = "TIME",
            description = "How long a machine may take to come up. Default: 20m.")
    Duration bootTimeout = Duration.ofMinutes(20);

    boolean namesAny() {
        return !names.isEmpty() || !files.isEmpty();
    }

    /** Returns the machines as the user named them, without looking them up in the inventory. */
    List<Host> written(Terminal terminal) {
        return Stream.concat(
                        names.stream().map(name -> Lab.stranger(name, Optional.empty())),
                        Targets.listed(JobFiles.merge(files, terminal::warn)).stream()
                                .map(target -> Lab.stranger(target.key().text(), Targets.hostKey(target))))
                .toList();
    }

    List<Host> hosts(Store store, Terminal terminal) {
        List<Host> written = written(terminal);
        if (written.isEmpty()) {
            throw new InputException("Name the machines, or give --targets a file that has 'targets'.");
        }
        return Lab.find(written.stream().map(Host::target).toList(), store);
    }

    ExitCode inLab(Workspace workspace, Concurrently.Work<Lab, ExitCode> work) throws InterruptedException {
        try (Ssh ssh = workspace.newSsh()) {
            return work.apply(workspace.lab(ssh, keyFile, bootTimeout));
        }
    }

    /** Runs the step on several hosts at once. A failure on one host is reported, and does not stop the others. */
    static ExitCode each(List<Host> hosts, Concurrently.Step<Host> step, Terminal terminal)
            throws InterruptedException {
        return ExitCode.of(EachHost.run(hosts, terminal, step));
    }
}
