package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Download;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.job.Keep;
import io.loligo.runner.run.JobFiles;
import io.loligo.runner.tasks.soak.Drifter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "soak",
        description = "Repeat a command on a pool of nodes, or a whole job, until one repetition fails.",
        sortOptions = false,
        customSynopsis = {
            "loligo soak [--nodes HOSTS | --cloud NAME --count N] [--repo URL] [FLAG...] [-- COMMAND...]",
            "       loligo soak --job FILE [FLAG...]"
        })
final class SoakCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            paramLabel = "COMMAND",
            description =
                    "One word is a script for bash. PAUSE DURATION ARGUMENTS... is a loop of Gradle's, as in the soak tool Drifter. Default: ./gradlew cleanTest test --info --stacktrace --no-daemon.")
    List<String> command = new ArrayList<>();

    @Option(
            names = "--nodes",
            paramLabel = "HOSTS",
            split = ",",
            description =
                    "Each as [user@]host[:port]. Default: DRIFTER_NODES, else this machine alone, in this directory.")
    List<String> nodes = new ArrayList<>();

    @Option(names = "--count", paramLabel = "N", description = "With --cloud, how many machines. Default: 1.")
    int count = 1;

    @Option(names = "--repo", paramLabel = "URL", description = "Cloned once, and copied to each node at one commit.")
    Optional<String> repo = Optional.empty();

    @Option(
            names = "--branch",
            paramLabel = "NAME",
            description = "A branch, tag or commit. Default: the repository's own.")
    Optional<String> branch = Optional.empty();

    @Option(names = "--subdir", paramLabel = "DIR", description = "Where in it the command runs.")
    Optional<String> subdirectory = Optional.empty();

    @Option(
            names = "--job",
            paramLabel = "FILE",
            description = "Repeat this job's tasks instead, on one set of machines. Given again, the files are merged.")
    List<String> files = new ArrayList<>();

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "Start no repetition after this long. Default: go on until interrupted.")
    Optional<Duration> duration = Optional.empty();

    @Option(names = "--repetitions", paramLabel = "N", description = "Stop after so many on each node.")
    Optional<Integer> repetitions = Optional.empty();

    @Option(names = "--pause", paramLabel = "TIME", description = "Between two repetitions.")
    Optional<Duration> pause = Optional.empty();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "A repetition that takes longer has failed. The threads of its JVMs are dumped.")
    Optional<Duration> timeout = Optional.empty();

    @Option(
            names = "--collect",
            paramLabel = "GLOB",
            description = "What to bring back of a failure, beside its log. Default: Gradle's and Maven's reports.")
    List<String> reports = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "It comes to DIR/<host>-<port>/<stamp>.tgz. Default: out. With --job, the job's directory.")
    Optional<Path> out = Optional.empty();

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Whether a cloud's machines stay until a teardown: none (the default), failed or all.")
    Keep keep = Keep.NONE;

    @Option(names = "--print-env", description = "List Drifter's variables, with their values.")
    boolean printsVariables;

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        Drifter drifter = new Drifter(workspace.environment);
        if (printsVariables) {
            drifter.variables().forEach(Terminal::result);
            return ExitCode.PASSED;
        }
        List<String> hosts = nodes.isEmpty() && cloudOptions.cloud.isEmpty() ? drifter.nodes() : nodes;
        checkPool();
        cloudOptions.keyFile = cloudOptions.keyFile.or(() -> drifter.keyFile().filter(any -> !hosts.isEmpty()));
        boolean alone = files.isEmpty() && hosts.isEmpty() && cloudOptions.cloud.isEmpty();
        Mapping job = JobFiles.onHosts(
                files.isEmpty()
                        ? buildJob(drifter, hosts.isEmpty() ? count : hosts.size(), alone, workspace)
                        : wholeJob(workspace),
                hosts);
        cloudOptions.cloud = alone ? Optional.of(LocalCloud.NAME) : cloudOptions.cloud;
        OneJob.Ended ended = new OneJob(
                        workspace,
                        cloudOptions,
                        Flags.typed(spec, cloudOptions),
                        cloudOptions.cloud.isPresent() ? new OneJob.InCloud(keep, false) : new OneJob.OnTargets(),
                        workspace.newRunName("soak"),
                        Optional.empty(),
                        out.filter(any -> !files.isEmpty()))
                .run(
                        new Job(
                                "soak: "
                                        + (files.isEmpty()
                                                ? drifter.loop(command).command()
                                                : String.join(" ", files)),
                                List.of(),
                                job.with("max_job_time", "36500d")),
                        OneJob.Show.PAGE);
        Mapping summary = YamlReader.readMapping(ended.directory().resolve(JobArchive.SUMMARY))
                .mapping("soak");
        summary.text("text").ifPresent(text -> Terminal.result("\n" + text));
        summary.texts("reports").forEach(file -> Terminal.result("Reports:  " + file));
        return ended.exit();
    }

    private void checkPool() {
        if (count < 1 || (cloudOptions.cloud.isPresent() ? !nodes.isEmpty() : count > 1)) {
            throw new InputException("The pool is either --nodes, or --cloud with a --count of 1 or more.");
        }
    }

    private Mapping buildJob(Drifter drifter, int size, boolean alone, Workspace workspace)
            throws InterruptedException {
        Drifter.Loop loop = drifter.loop(command);
        Optional<String> url = repo.or(() -> drifter.get("DRIFTER_TARGET_REPO"));
        if (url.isEmpty() && (branch.isPresent() || (!alone && command.isEmpty()))) {
            throw new InputException("There is nothing to build. Give --repo, or a command after --.");
        }
        Optional<String> revision = branch.or(() -> drifter.get("DRIFTER_TARGET_BRANCH"))
                .or(() -> Optional.of("master").filter(any -> repo.isEmpty()));
        Optional<Map<String, String>> source = Optional.empty();
        if (url.isPresent()) {
            String commit =
                    revision.filter(name -> name.matches("[0-9a-f]{7,40}")).isPresent()
                            ? revision.get()
                            : workspace
                                    .repository(url.get())
                                    .tip(revision.orElse("HEAD"))
                                    .sha1();
            Terminal.progress("Soaking commit " + commit + " of " + Download.shown(url.get()) + ".");
            source = Optional.of(Map.of("repo", url.get(), "revision", commit));
        }
        String within =
                subdirectory.or(() -> drifter.get("DRIFTER_TARGET_REPO_SUBDIR")).orElse(".");
        Mapping task = task(
                "command",
                loop.command(),
                "source",
                source,
                "directory",
                alone && url.isEmpty()
                        ? Path.of(within).toAbsolutePath().normalize().toString()
                        : within,
                "duration",
                duration.or(loop::duration),
                "pause",
                pause.orElse(loop.pause()),
                "collect",
                Optional.of(reports).filter(given -> !given.isEmpty()),
                "out",
                out.orElse(Path.of("out")).toAbsolutePath(),
                "inherit_environment",
                alone);
        return Mapping.EMPTY
                .with("suite", "soak")
                .with(
                        "roles",
                        IntStream.range(0, size)
                                .mapToObj(node -> List.of("soak." + node))
                                .toList())
                .with("tasks", List.of(task));
    }

    private Mapping wholeJob(Workspace workspace) throws InterruptedException {
        if (!command.isEmpty() || repo.isPresent() || !reports.isEmpty()) {
            throw new InputException(
                    "--job takes no command, --repo or --collect: the job says what it runs and keeps.");
        }
        Mapping job = JobFiles.job(files, Terminal::warn);
        Mapping repeated =
                job.with("tasks", List.of(task("tasks", job.list("tasks"), "duration", duration, "pause", pause)));
        return JobFiles.suitePath(Optional.empty(), job, files, workspace.home)
                .map(path -> repeated.with(SuitePath.KEY, path))
                .orElse(repeated);
    }

    private Mapping task(Object... keysAndValues) {
        Map<String, Object> keys = Fields.given(keysAndValues);
        keys.putAll(Fields.given("timeout", timeout, "repetitions", repetitions));

        return Mapping.of(Map.of("soak", keys), Origin.FLAGS);
    }
}
