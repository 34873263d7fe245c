package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.Status;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.remote.ssh.OpenSsh;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "ssh",
        description =
                "Open a shell on a job's machine, or run a command there. Exits with the status of the shell or command.")
final class SshCommand implements Subcommand {
    private static final int MAX_TASKS = 1000;

    @Parameters(
            index = "0",
            paramLabel = "RUN",
            description = "The run's name, a part that only its name has, or 'latest'.")
    String run = "";

    @Parameters(index = "1", paramLabel = "JOB", description = "The job's number.")
    int job;

    @Parameters(index = "2", paramLabel = "ROLE", description = "A role of the machine, or its name.")
    String role = "";

    @Parameters(
            index = "3..*",
            paramLabel = "COMMAND",
            description = "The command to run, as for ssh. Put -- before it if it has flags.")
    List<String> command = new ArrayList<>();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        StoredRun found = workspace.store().runs().find(run);
        StoredMachine machine = workspace.store().machines().find(found, job, role);
        Route route = workspace
                .userSsh(Optional.empty())
                .routeFor(
                        machine.ssh(),
                        machine.hostKey().orElseThrow(),
                        found.placement().keyFile(),
                        found.placement().jumpHost());
        StoredJob stored = workspace.store().jobs().get(found.name(), job).orElseThrow();
        if (stored.status() == Status.PASS) {
            return new ExitCode(OpenSsh.enter(route, command));
        }
        // A shell starts in the test directory, and so does a command if the job had a 'script' or 'copy' task.
        // Otherwise a command starts in the home directory, as programs rely on after 'exec' and similar tasks.
        boolean inTestDirectory = command.isEmpty()
                || workspace.store().jobs().tasks(stored, MAX_TASKS).stream()
                        .anyMatch(task -> List.of("script", "copy").contains(task.name()));
        return new ExitCode(OpenSsh.enterAsJob(route, machine.name(), inTestDirectory, command));
    }
}
