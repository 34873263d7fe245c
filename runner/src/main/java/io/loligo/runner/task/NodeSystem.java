package io.loligo.runner.task;

import java.util.List;

/**
 * A node's operating system, as its {@code /etc/os-release} describes it. A field that the file lacks is empty.
 *
 * @param distribution such as {@code debian}
 * @param family the distribution itself, and then those from which it derives
 * @param arch as {@code uname -m} prints it
 */
public record NodeSystem(String distribution, List<String> family, String version, String codename, String arch) {
    private static final Command ASK = Command.script(
                    "[ ! -r /etc/os-release ] || . /etc/os-release; echo \"$ID|$ID_LIKE|$VERSION_ID|$VERSION_CODENAME|$(uname -m)\"")
            .shownAs("cat /etc/os-release");

    static NodeSystem of(Node node) throws InterruptedException {
        // Take only the last line, since a login script may print lines of its own.
        String[] facts = node.output(ASK).strip().replaceAll("(?s).*\n", "").split("\\|", -1);
        if (facts.length != 5) {
            throw new InfrastructureFailure(
                    node.name() + " does not say what system it runs. Check its /etc/os-release.");
        }
        return new NodeSystem(
                facts[0], List.of((facts[0] + " " + facts[1]).strip().split(" +")), facts[2], facts[3], facts[4]);
    }
}
