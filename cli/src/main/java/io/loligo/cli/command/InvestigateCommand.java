package io.loligo.cli.command;

import io.loligo.cli.terminal.Detached;
import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.RunDisplay;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.Investigate;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.store.StoredRun;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "investigate",
        sortOptions = false,
        description =
                "Run a failed job again and again, to find how often it fails, which fragments the failure needs, and which commit brought it.",
        customSynopsis =
                "loligo investigate RUN JOB [--bisect KEY.PATH=GOOD..BAD --repo URL] [--budget 200|2h] [--json] [FLAG...]")
final class InvestigateCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            index = "0",
            paramLabel = "RUN",
            description = "A run's name, a part that only its name has, or latest.")
    String run = "";

    @Parameters(index = "1", paramLabel = "JOB", description = "The id of a job that failed.")
    int job;

    @Option(
            names = "--bisect",
            paramLabel = "KEY.PATH=GOOD..BAD",
            description = "Put the commits of this range into this key of the job, such as env.REV or sha1.")
    Optional<String> bisect = Optional.empty();

    @Option(names = "--repo", paramLabel = "URL", description = "The git repository that has those commits.")
    Optional<String> repository = Optional.empty();

    @Option(
            names = "--budget",
            paramLabel = "TRIES|TIME",
            description = "Stop after so many tries, or after a time such as 2h. Default: "
                    + Investigate.Budget.USUAL_TRIES + " tries.")
    String budget = Integer.toString(Investigate.Budget.USUAL_TRIES);

    @Option(names = "--resume", description = "Continue the job's latest investigation, with a new budget.")
    boolean resumes;

    @Option(names = "--json", description = "Print the report as JSON.")
    boolean json;

    @Option(
            names = "--simultaneous-jobs",
            paramLabel = "N",
            description =
                    "Run up to N tries at once, even if that wastes some. Default: as many as fit and are likely to be useful.")
    Optional<Integer> simultaneousJobs = Optional.empty();

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Which jobs' machines stay in the cloud: none (the default), failed or all.")
    Optional<Keep> keep = Optional.empty();

    @Option(
            names = "--detach",
            description = "Return once the investigation has started. It goes on in the background.")
    boolean detach;

    @Option(names = "--no-page", description = "Do not start the web page in the background.")
    boolean noPage;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "The owner of the machines. Default: as in the job's run.")
    Optional<String> owner = Optional.empty();

    @Mixin
    ReuseOptions reuseOptions = new ReuseOptions();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (simultaneousJobs.orElse(1) < 1) {
            throw new InputException("--simultaneous-jobs must be 1 or more.");
        } else if (detach && !Detached.isThis(workspace)) {
            return Detached.start(spec.commandLine().getParseResult().originalArgs(), workspace, terminal);
        }
        StoredRun found = workspace.store().runs().find(run);
        // Reuse the run's flags for choosing machines, but not those for keeping them or for concurrency.
        List<String> earlier = found.placement().flags().stream()
                .filter(flag -> !flag.matches("(?s)--((no-)?reuse|keep=.*|simultaneous-jobs=.*)"))
                .toList();
        return Flags.withEarlier(new InvestigateCommand(), spec, earlier).investigate(found, workspace, terminal);
    }

    private ExitCode investigate(StoredRun found, Workspace workspace, Terminal terminal) throws InterruptedException {
        Investigate.Machines machines = new Investigate.Machines(
                cloudOptions.request(owner),
                Flags.typed(spec, cloudOptions),
                reuseOptions.retention(keep, Keep.NONE),
                simultaneousJobs);
        RunDisplay display =
                new RunDisplay(workspace, terminal, noPage ? RunDisplay.Show.RUN : RunDisplay.Show.PAGE, true);
        Investigate.Result result = new Investigate(
                        workspace,
                        new Investigate.Request(
                                found, job, bisect, repository, Investigate.Budget.parse(budget), resumes, machines))
                .run(display::announce);
        if (json) {
            terminal.json(result.report());
        } else {
            ("\n" + result.report().text()).lines().forEach(terminal::result);
            if (!found.placement().scope().isEmpty()) {
                display.listMachines();
            }
        }
        return ExitCode.of(result.outcome());
    }
}
