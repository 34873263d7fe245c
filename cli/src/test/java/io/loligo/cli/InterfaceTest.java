package io.loligo.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.task.Script;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** What scripts rely on: Loligo's own flags, and teuthology's. */
class InterfaceTest {
    private static final Map<String, CommandLine> COMMANDS =
            Main.withAllCommands().getSubcommands();

    private static Stream<String> flags(String file) {
        return Script.of(InterfaceTest.class, file)
                .text()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(line -> List.of(line.split(" ")))
                .flatMap(words -> words.stream().skip(1).map(flag -> words.get(0) + " " + flag));
    }

    private static boolean exists(String commandAndFlag) {
        String[] words = commandAndFlag.split(" ");
        return COMMANDS.containsKey(words[0])
                && COMMANDS.get(words[0]).getCommandSpec().optionsMap().containsKey(words[1]);
    }

    @Test
    void noReleasedFlagHasGone() {
        assertThat(flags("released-flags.txt").filter(flag -> !exists(flag))).isEmpty();
    }

    @Test
    void eachOfTeuthologysFlagsEitherWorksOrIsRefusedWithItsReplacement() {
        assertThat(flags("teuthology-flags.txt")
                        .filter(flag -> exists(flag)
                                == Advice.instead(flag.split(" ")[0], flag.split(" ")[1])
                                        .isPresent()))
                .isEmpty();
    }
}
