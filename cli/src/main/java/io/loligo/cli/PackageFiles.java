package io.loligo.cli;

import io.loligo.runner.archive.AtomicFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Generates the package's man pages and shell completion from the command definitions. The build runs it. */
public final class PackageFiles {
    private PackageFiles() {}

    public static void main(String[] directory) {
        Path share = Path.of(directory[0]);
        CommandLine loligo = Main.withAllCommands();
        List<CommandSpec> commands = loligo.getSubcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .filter(command -> !command.usageMessage().hidden())
                .toList();
        AtomicFile.write(share.resolve("man/man1/loligo.1"), manPage(loligo.getCommandSpec(), commands));
        commands.forEach(command -> AtomicFile.write(
                share.resolve("man/man1/loligo-" + command.name() + ".1"), manPage(command, List.of())));
        AtomicFile.write(
                share.resolve("bash-completion/completions/loligo"), picocli.AutoComplete.bash("loligo", loligo));
        AtomicFile.write(share.resolve("zsh/site-functions/_loligo"), zsh(commands));
    }

    private static String manPage(CommandSpec command, List<CommandSpec> below) {
        String name = command.qualifiedName("-");
        StringBuilder page = new StringBuilder(".TH " + roff(name.toUpperCase(Locale.ROOT)) + " 1\n.SH NAME\n"
                + roff(name) + " \\- " + roff(text(command.usageMessage().description())) + "\n.SH SYNOPSIS\n.nf\n");
        command.commandLine()
                .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .getHelp()
                .synopsis(0)
                .lines()
                .forEach(line -> page.append(roff(line.strip())).append('\n'));
        page.append(".fi\n.SH OPTIONS\n");
        command.positionalParameters()
                .forEach(parameter -> page.append(item(parameter.paramLabel(), parameter.description())));
        shown(command)
                .forEach(option -> page.append(item(
                        String.join(", ", option.names())
                                + (option.arity().max() == 0 ? "" : " " + option.paramLabel()),
                        option.description())));
        page.append(below.isEmpty() ? ".SH SEE ALSO\nloligo(1)\n" : ".SH COMMANDS\n");
        below.forEach(each -> page.append(
                item(each.qualifiedName("-") + "(1)", each.usageMessage().description())));
        return page
                + (below.isEmpty()
                        ? ""
                        : ".SH EXIT STATUS\n0 all passed; 1 a job failed or died; 2 bad usage or input; 3 the cloud, the store or an upload could not be used; 130 interrupted.\n");
    }

    private static String item(String head, String[] description) {
        return ".TP\n\\fB" + roff(head) + "\\fR\n" + roff(text(description)) + "\n";
    }

    private static String roff(String text) {
        return "\\&" + text.replace("\\", "\\e").replace("-", "\\-");
    }

    private static String zsh(List<CommandSpec> commands) {
        StringBuilder script = new StringBuilder("#compdef loligo\nif (( CURRENT == 2 )); then\n  local -a all=(\n");
        commands.forEach(command -> script.append("    "
                + io.loligo.runner.task.Command.quote(
                        command.name() + ":" + text(command.usageMessage().description())) + "\n"));
        script.append("  )\n  _describe command all\n  return\nfi\nshift words\n(( CURRENT-- ))\ncase $words[1] in\n");
        for (CommandSpec command : commands) {
            script.append("  " + command.name() + ") _arguments \\\n");
            shown(command)
                    .forEach(option -> Stream.of(option.names())
                            .forEach(name -> script.append("    "
                                    + io.loligo.runner.task.Command.quote("*" + name + "["
                                            + text(option.description()).replaceAll("[\\[\\]\\\\]", "\\\\$0") + "]"
                                            + (option.arity().max() == 0 ? "" : ":value:_files"))
                                    + " \\\n")));
            script.append("    '*:file:_files' ;;\n");
        }
        return script + "esac\n";
    }

    private static Stream<OptionSpec> shown(CommandSpec command) {
        return command.options().stream().filter(option -> !option.hidden());
    }

    private static String text(String[] lines) {
        return String.join(" ", lines);
    }
}
