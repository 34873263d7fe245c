package io.loligo.cli.command;

import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.ExpandSuite;
import io.loligo.runner.app.JobChanges;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that turn a suite into jobs, for every command that lists or runs them. */
final class SuiteOptions {
    @Mixin
    SourceOptions source = new SourceOptions();

    @Mixin
    SelectionOptions choice = new SelectionOptions();

    @Option(
            names = {"-N", "--num"},
            paramLabel = "N",
            description = "Take each job N times.")
    int times = 1;

    @Mixin
    PlatformOptions platform = new PlatformOptions();

    @Option(
            names = {"-F", "--filter-fragments"},
            paramLabel = "BOOL",
            hidden = true)
    YesOrNo filterFragments = YesOrNo.YES;

    ExpandSuite.Request request(String suite, BuildOptions build, List<Path> extraFiles, Terminal terminal) {
        if (times < 1) {
            throw new InputException("--num must be 1 or more.");
        }
        if (filterFragments == YesOrNo.NO) {
            terminal.warn("As in teuthology-suite, filters look at fragment paths whatever --filter-fragments says.");
        }
        return new ExpandSuite.Request(
                suite,
                source.location(),
                build.choice(),
                choice.selection(platform.platform(), true, terminal),
                times,
                platform.arch,
                extraFiles,
                JobChanges.none());
    }
}
