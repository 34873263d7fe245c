package io.loligo.cli.command;

import io.loligo.provisioner.system.Download;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Saves the flags of a command line so that they can be used again, from any working directory. */
final class Flags {
    private Flags() {}

    /**
     * Returns the flags that were given and that belong to these mixins, with paths made absolute and URL credentials
     * removed.
     */
    static List<String> typed(CommandSpec command, Object... mixins) {
        List<String> names = command.mixins().values().stream()
                .filter(mixin -> List.of(mixins).contains(mixin.userObject()))
                .flatMap(mixin -> mixin.options().stream())
                .map(OptionSpec::longestName)
                .toList();
        List<String> words = new ArrayList<>();
        for (OptionSpec option : command.commandLine().getParseResult().matchedOptionsSet()) {
            if (names.contains(option.longestName()) && option.arity().max() == 0) {
                words.add(option.longestName());
            } else if (names.contains(option.longestName())) {
                boolean isPath = List.of(option.auxiliaryTypes()).contains(Path.class);
                option.stringValues()
                        .forEach(value -> words.add(option.longestName() + "="
                                + (isPath ? Path.of(value).toAbsolutePath() : Download.shown(value))));
            }
        }
        return words;
    }

    /** Parses the command line again into {@code fresh}, adding those earlier flags that it does not give itself. */
    static <T> T withEarlier(T fresh, CommandSpec typed, List<String> earlier) {
        CommandLine.ParseResult parsed = typed.commandLine().getParseResult();
        List<String> all = parsed.originalArgs();
        Stream<String> kept = earlier.stream()
                .filter(word -> !parsed.hasMatchedOption(word.replaceAll("(?s)=.*", ""))
                        && typed.findOption(word.replaceAll("(?s)=.*", "")) != null);
        Commands.parser(fresh)
                .parseArgs(Stream.concat(
                                kept,
                                all.subList(all.indexOf(typed.name()) + 1, all.size()).stream()
                                        .filter(word -> !word.matches("-v|--verbose")))
                        .toArray(String[]::new));
        return fresh;
    }
}
