package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.archive.WholeFile;
import io.loligo.runner.job.Keep;
import io.loligo.runner.queue.Post;
import io.loligo.runner.queue.Submission;
import io.loligo.runner.queue.Worker;
import io.loligo.runner.report.Followers;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Store;
import io.loligo.web.WebServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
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
    /** How long it waits for a database that is away. */
    private static final Duration PATIENCE = Duration.ofMinutes(30);

    @Option(
            names = {"-t", "--tube"},
            paramLabel = "TYPE",
            description = "Take only jobs of this machine type; those of several are in 'multi'. Default: all.")
    List<String> tubes = new ArrayList<>();

    @Option(names = "--simultaneous-jobs", paramLabel = "N", description = "Default: 1.")
    int seats = 1;

    @Option(
            names = "--exit-on-empty-queue",
            description =
                    "End when its tubes have no job that waits or runs. It exits 1 unless all of its jobs passed.")
    boolean exits;

    @Option(
            names = {"-a", "--archive", "--archive-dir"},
            paramLabel = "DIR",
            description = "Default: the site's archive_base, else the archive in LOLIGO_HOME.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = {"-l", "--log-dir"},
            paramLabel = "DIR",
            description = "Keep its own log there too, as dispatcher.<tube>.<pid>.")
    Optional<Path> logs = Optional.empty();

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description = "Serve the page there, so that the lab's other pages can show this host's logs.")
    Optional<String> listen = Optional.empty();

    @Option(names = "--port", paramLabel = "PORT", description = "For that. Default: any.")
    int port;

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Whose machines stay in the cloud: none (the default), failed or all.")
    Keep keep = Keep.NONE;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Of its machines in the cloud. Default: your user name there.")
    Optional<String> owner = Optional.empty();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        if (seats < 1 || port < 0 || port > 65535) {
            throw new InputException("--simultaneous-jobs must be 1 or more, and --port from 0 to 65535.");
        }
        Optional<Path> logFile = logs.map(place -> WholeFile.write(
                place.resolve("dispatcher." + (tubes.isEmpty() ? "all" : Submission.tube(tubes.get(0))) + "."
                        + ProcessHandle.current().pid()),
                ""));
        Store store = workspace.store().withPatience(PATIENCE);
        Path directory = RunArchive.makeJobDirectory(
                archive.or(workspace.site().lab()::archive).orElse(workspace.home.archive()));
        try (Ssh ssh = workspace.newSsh();
                Followers followers = workspace.followers(List.of());
                WebServer page = listen.map(host -> new WebServer(
                                store.another(),
                                new WebServer.Settings(
                                        host,
                                        port,
                                        workspace.home.pageToken(),
                                        workspace.defaultOwner(),
                                        false,
                                        List.of()),
                                new PageActions(workspace)))
                        .orElse(null)) {
            Optional.ofNullable(page).ifPresent(WebServer::announce);
            boolean local = cloudOptions
                    .cloud
                    .or(() -> workspace.environment.get("OS_CLOUD"))
                    .equals(Optional.of(LocalCloud.NAME));
            Post post = new Post(
                    workspace.lab(ssh, cloudOptions.keyFile, cloudOptions.bootTimeout),
                    directory,
                    job -> workspace
                            .planner(local && Demand.of(job.config()).isForCloud())
                            .plan(List.of(job))
                            .get(0),
                    followers,
                    line -> log(line, logFile));
            Worker worker =
                    new Worker(post, tubes.stream().map(Submission::tube).toList(), seats, exits, () -> {
                        MachineSource source =
                                cloudOptions.choose(workspace, owner, false).source(List.of(), false);
                        return new Worker.CloudSource(
                                source.provisioner(), source.access().apply(ssh), keep);
                    });
            return worker.run() ? ExitCode.PASSED : ExitCode.FAILED;
        }
    }

    private static void log(String text, Optional<Path> file) {
        String line =
                DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss ").format(LocalDateTime.now(ZoneId.systemDefault()))
                        + Words.plain(text);
        Terminal.progress(line);
        try {
            if (file.isPresent()) {
                Files.writeString(file.get(), line + "\n", StandardOpenOption.APPEND, StandardOpenOption.CREATE);
            }
        } catch (IOException e) {
            Terminal.warn("Cannot write " + file.get() + ": " + Words.cause(e) + ".");
        }
    }
}
