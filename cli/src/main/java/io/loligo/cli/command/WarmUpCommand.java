package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Environment;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.runner.app.Workspace;
import io.loligo.web.AppActions;
import io.loligo.web.WebServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * Loads the classes that most commands need, so that the launcher can save them in a class data archive. It leaves no
 * files behind.
 */
@Command(name = "warm-up", hidden = true)
final class WarmUpCommand implements Subcommand {
    @Parameters
    String kind = "";

    @Override
    public ExitCode run(Workspace ignored, Terminal terminal) throws InterruptedException {
        try {
            Path scratch = Files.createTempDirectory("loligo-");
            try {
                warmUp(
                        new Workspace(
                                new Environment(Map.of(
                                        "HOME",
                                        scratch.toString(),
                                        "TEUTHOLOGY_CONFIG",
                                        Files.createFile(scratch.resolve("site.yaml"))
                                                .toString())),
                                terminal),
                        scratch,
                        terminal);
            } finally {
                FileTrees.delete(scratch);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return ExitCode.PASSED;
    }

    private void warmUp(Workspace workspace, Path scratch, Terminal terminal) throws IOException, InterruptedException {
        run(new ExpandCommand(), workspace, terminal, "smoke", "--format=jsonl", "--filter-out=a%d");
        if (kind.equals("running")) {
            try (LocalCloud cloud =
                            new LocalCloud(scratch.resolve(".config/openstack"), 0, LocalCloud.Settings.DEFAULT);
                    WebServer page = new WebServer(
                            workspace.store(),
                            new WebServer.Settings("127.0.0.1", 0, PrivateFiles.newSecret(), "", false, List.of()),
                            new AppActions(workspace))) {
                Path accounts = scratch.resolve("clouds.yaml");
                Files.writeString(
                        accounts,
                        Files.readString(scratch.resolve(".config/openstack/clouds.yaml"))
                                .replaceFirst(LocalCloud.NAME + ":", "own:"));
                Map<String, String> variables =
                        new HashMap<>(workspace.environment().variables());
                variables.put("OS_CLIENT_CONFIG_FILE", accounts.toString());
                run(
                        new RunCommand(),
                        new Workspace(new Environment(variables), terminal),
                        terminal,
                        "--cloud=own",
                        "--keep=none",
                        Files.writeString(
                                        scratch.resolve("job.yaml"),
                                        "{roles: [[a.0]], openstack: [volumes: {count: 1}], tasks: [exec: {a.0: [date >$TESTDIR/archive/a]}]}")
                                .toString());
            }
        }
    }

    private static void run(Subcommand command, Workspace workspace, Terminal terminal, String... arguments)
            throws InterruptedException {
        Commands.parser(command).parseArgs(arguments);
        command.run(workspace, terminal);
    }
}
