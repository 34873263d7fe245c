package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Listing;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Words;
import io.loligo.facets.describe.Explanation;
import io.loligo.facets.describe.MetaTables;
import io.loligo.facets.describe.Table;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.matrix.SuiteEntry;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Filters;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.app.JobSelection;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.secrets.Redactor;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "describe",
        description = "Show a suite's files or jobs with their 'meta', or explain one job.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class DescribeCommand implements Subcommand {
    enum Format {
        PLAIN,
        JSON,
        CSV
    }

    @Parameters(paramLabel = "SUITE", description = "A directory, or a name as for --suite.")
    String suite = "";

    @Option(
            names = "--explain",
            paramLabel = "N",
            description = "Show where each value of job N comes from. Jobs count from 1, as 'expand' lists them.")
    Optional<Long> explain = Optional.empty();

    @Option(
            names = {"-c", "--combinations"},
            description = "Show a row for each job, not for each file.")
    boolean combinations;

    @Option(
            names = {"-s", "--summary"},
            description = "Count the jobs that are kept and generated.")
    boolean summary;

    @Option(
            names = {"-p", "--print-description"},
            description = "With --summary, list the jobs.")
    boolean descriptions;

    @Option(
            names = {"-P", "--print-fragments"},
            description = "With --summary, list their fragments too.")
    boolean paths;

    @Option(
            names = {"-f", "--fields"},
            paramLabel = "NAMES",
            description = "The fields of 'meta' to show, separated by commas. Default: desc.")
    String fields = "desc";

    @Option(
            names = "--show-facet",
            paramLabel = "yes|no",
            description = "Whether there are columns for facets. Default: yes.")
    YesOrNo showFacet = YesOrNo.YES;

    @Option(names = "--format", paramLabel = "plain|json|csv", description = "The output format. Default: plain.")
    Format format = Format.PLAIN;

    @Option(names = "--json", description = "The same as --format json.")
    boolean json;

    @Option(
            names = {"-F", "--filter-fragments"},
            description = "Let filters look at fragment paths too, as they always do with --explain.")
    boolean filterFragments;

    @Mixin
    SourceOptions source = new SourceOptions();

    @Mixin
    SelectionOptions choice = new SelectionOptions();

    @Mixin
    PlatformOptions platform = new PlatformOptions();

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Option(names = "-S", hidden = true)
    void seed(BigInteger seed) {
        choice.seed = seed;
    }

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        format = json ? Format.JSON : format;
        String text = describe(
                source.location().find(suite, workspace, Optional.empty()).suite(),
                workspace.site().requirements(),
                terminal);
        try (Listing out = terminal.listing()) {
            out.write(format == Format.PLAIN ? Words.plain(text) : text);
        }
        return ExitCode.PASSED;
    }

    String describe(Suite found, Requirements siteDefaults, Terminal terminal) throws InterruptedException {
        if (explain.isPresent()) {
            Job job = choice.selection(platform.platform(), true, terminal)
                    .expand(found, Mapping.EMPTY)
                    .job(explain.get());
            Explanation explanation = new Explanation(
                    job.with(Redactor.URLS.config(
                            job.config().merge(changeOptions.changes().keys()))),
                    siteDefaults);
            return format == Format.JSON ? explanation.json() : explanation.text();
        }
        MetaTables tables = new MetaTables(Filters.keywords(fields), showFacet == YesOrNo.YES);
        if (!summary && !combinations) {
            return show(tables.ofTree(SuiteEntry.read(found.root(), found.path()), format == Format.PLAIN));
        }
        JobSelection selection = choice.selection(platform.platform().withoutExclusions(), filterFragments, terminal);
        Expansion expansion = selection.expand(found.byLastName(), Mapping.EMPTY);
        if (combinations) {
            List<List<Fragment>> jobs = new ArrayList<>();
            selection.report(expansion.forEach(job -> jobs.add(job.fragments())));
            return show(tables.ofJobs(jobs));
        }
        StringBuilder text = new StringBuilder();
        Expansion.Tally tally = !descriptions && !paths
                ? expansion.count()
                : expansion.forEach(job -> {
                    text.append(job.description()).append('\n');
                    job.fragments().stream()
                            .filter(any -> paths)
                            .forEach(fragment -> text.append("    ")
                                    .append(fragment.shortPath())
                                    .append('\n'));
                });
        return text + "# " + tally.taken() + "/" + tally.generated() + " " + found.path() + "\n";
    }

    private String show(Table table) {
        return switch (format) {
            case PLAIN -> table.plain(combinations);
            case JSON -> table.json();
            case CSV -> table.csv();
        };
    }
}
