package io.loligo.runner.tasks.packages;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A node's operating system and its package manager. The scripts apt.sh and dnf.sh offer the same functions. */
record Packager(Node node, String format, String distribution, String version, String codename, String arch) {
    static final List<String> FORMATS = List.of("deb", "rpm");

    private static final Map<String, Script> SCRIPTS =
            Map.of("deb", Script.of(Packager.class, "apt.sh"), "rpm", Script.of(Packager.class, "dnf.sh"));
    private static final Command ASK = Command.script("""
        . /etc/os-release
        case " $ID $ID_LIKE " in *debian* | *ubuntu*) format=deb ;; *) command -v dnf >/dev/null && format=rpm ;; esac
        echo "$format|$ID|$VERSION_ID|$VERSION_CODENAME|$(uname -m)"
        """).shownAs("cat /etc/os-release");

    static Packager of(Node node) throws InterruptedException {
        String[] facts = node.output(ASK).strip().replaceAll("(?s).*\n", "").split("\\|", -1);
        if (facts.length != 5 || !FORMATS.contains(facts[0])) {
            throw new InfrastructureFailure(
                    node.name() + " has neither apt nor dnf. Choose another image, or install from a 'tarball'.");
        }
        return new Packager(node, facts[0], facts[1], facts[2], facts[3], facts[4]);
    }

    Command call(String function, List<String> arguments) {
        return requireNonNull(SCRIPTS.get(format)).call(function, arguments).asRoot();
    }

    Set<String> installed() throws InterruptedException {
        return node.output(call("list_installed", List.of())).lines().collect(toSet());
    }

    /** Returns a package name. Refuses one that a package manager would take for a flag or a file. */
    static String packageName(Value name) {
        if (!name.asText("a package").matches("\\w[\\w.+:~=*-]*")) {
            throw name.origin().problem(name.kind() + " is not the name of a package.");
        }
        return name.asText("a package");
    }
}
