package io.loligo.cli.command;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Assignments;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.runner.app.JobChanges;
import io.loligo.runner.plan.JobSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Stack;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags that change every job, for each command that makes jobs. */
final class ChangeOptions {
    @Option(
            names = "--env",
            paramLabel = "NAME=VALUE",
            description = "Set a variable for every command of every job. May be repeated.")
    List<String> variables = new ArrayList<>();

    @Option(
            names = "--set",
            paramLabel = "KEY.PATH=VALUE",
            description = "Merge a YAML value on top of every job. Write a dot within a key as \\. May be repeated.")
    List<String> settings = new ArrayList<>();

    @Option(
            names = "--revision",
            paramLabel = "TEXT",
            description =
                    "The revision under test. Default: Ceph's sha1, else the commit of the git work tree that holds the suite.")
    Optional<String> revision = Optional.empty();

    @Option(
            names = "--project",
            paramLabel = "NAME",
            description = "Whose history the run joins. Default: that work tree's origin, else the suite's full path.")
    Optional<String> project = Optional.empty();

    @Option(
            names = "--pause-on-failure",
            paramLabel = "TIME",
            arity = "0..1",
            preprocessor = UsualPause.class,
            description =
                    "Hold a job that fails, with its daemons running, for this long or until 'loligo release'. Default: 1h.")
    Optional<Duration> pause = Optional.empty();

    /**
     * Supplies the default time for a bare {@code --pause-on-failure}. Otherwise a file name after the flag would be
     * parsed as its time.
     */
    static final class UsualPause implements CommandLine.IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // Picocli's interface has a Stack.
        public boolean preprocess(
                Stack<String> rest, CommandSpec command, CommandLine.Model.ArgSpec option, Map<String, Object> info) {
            if (!"=".equals(info.get("separator"))
                    && (rest.isEmpty() || !rest.peek().matches("[0-9.]+[a-z]*"))) {
                rest.push("1h");
            }
            return false;
        }
    }

    JobChanges changes() {
        if (Stream.of(revision, project)
                .flatMap(Optional::stream)
                .anyMatch(text -> !text.matches("\\P{Cc}{1,500}") || text.isBlank())) {
            throw new InputException("--revision and --project take one line of text, of up to 500 characters.");
        }
        Mapping keys = Mapping.of(Fields.given(JobSettings.PAUSE_ON_FAILURE, pause), Origin.FLAGS);
        for (String setting : settings) {
            keys = keys.merge(Assignments.setting(setting));
        }
        for (String variable : variables) {
            keys = keys.merge(Assignments.variable(variable));
        }
        return new JobChanges(keys, revision, project);
    }
}
