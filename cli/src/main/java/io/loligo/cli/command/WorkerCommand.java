package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.app.ServeQueue;
import io.loligo.runner.app.Submission;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.machines.Keep;
import io.loligo.web.AppActions;
import io.loligo.web.WebServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "worker",
        description = "Run jobs from the queue, until stopped. Stopping unwinds its jobs and hands them back.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class WorkerCommand implements Subcommand {

    @Option(
            names = {"-t", "--tube"},
            paramLabel = "TYPE",
            description = "Take only jobs of this machine type; jobs with several types are in 'multi'. Default: all.")
    List<String> tubes = new ArrayList<>();

    @Option(names = "--simultaneous-jobs", paramLabel = "N", description = "How many jobs run at once. Default: 1.")
    int maxJobs = 1;

    @Option(
            names = "--exit-on-empty-queue",
            description =
                    "Exit when the worker's tubes have no waiting or running job. It exits 1 unless all of its jobs passed.")
    boolean exits;

    @Option(
            names = {"-a", "--archive", "--archive-dir"},
            paramLabel = "DIR",
            description = "Where to put results. Default: the site's archive_base, else the archive in LOLIGO_HOME.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = {"-l", "--log-dir"},
            paramLabel = "DIR",
            description = "Also write the worker's log to this directory, as dispatcher.<tube>.<pid>.")
    Optional<Path> logs = Optional.empty();

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description = "Serve the page on this address, so that the lab's other pages can show this host's logs.")
    Optional<String> listen = Optional.empty();

    @Option(names = "--port", paramLabel = "PORT", description = "The port for --listen. Default: any free port.")
    int port;

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Which jobs' machines stay in the cloud: none (the default), failed or all.")
    Optional<Keep> keep = Optional.empty();

    @Mixin
    ReuseOptions reuseOptions = new ReuseOptions();

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "The owner of the worker's machines in the cloud. Default: your user name there.")
    Optional<String> owner = Optional.empty();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (maxJobs < 1 || port < 0 || port > 65535) {
            throw new InputException("--simultaneous-jobs must be 1 or more, and --port from 0 to 65535.");
        }
        Optional<Path> logFile = logs.map(place -> AtomicFile.write(
                place.resolve("dispatcher." + (tubes.isEmpty() ? "all" : Submission.tube(tubes.get(0))) + "."
                        + ProcessHandle.current().pid()),
                ""));
        try (WebServer page = listen.map(host -> new WebServer(
                        workspace.store(ServeQueue.TIMEOUT).another(),
                        new WebServer.Settings(
                                host, port, workspace.home().pageToken(), workspace.defaultOwner(), false, List.of()),
                        new AppActions(workspace)))
                .orElse(null)) {
            Optional.ofNullable(page).ifPresent(WebServer::announce);
            ServeQueue.Request request = new ServeQueue.Request(
                    tubes.stream().map(Submission::tube).toList(),
                    maxJobs,
                    exits,
                    archive,
                    reuseOptions.retention(keep, Keep.NONE),
                    cloudOptions.request(owner));
            return ExitCode.of(new ServeQueue(workspace, request, line -> log(line, logFile, terminal)).run());
        }
    }

    private static void log(String text, Optional<Path> file, Terminal terminal) {
        String line =
                DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss ").format(LocalDateTime.now(ZoneId.systemDefault()))
                        + Words.plain(text);
        terminal.progress(line);
        try {
            if (file.isPresent()) {
                Files.writeString(file.get(), line + "\n", StandardOpenOption.APPEND, StandardOpenOption.CREATE);
            }
        } catch (IOException e) {
            terminal.warn("Cannot write " + file.get() + ": " + Words.cause(e) + ".");
        }
    }
}
