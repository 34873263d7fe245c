package io.loligo.runner.tasks.basic;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;
import java.util.UUID;

final class SshKeys implements Task {
    private static final Script SCRIPT = Script.of(SshKeys.class, "ssh-keys.sh");

    @Override
    public String name() {
        return "ssh_keys";
    }

    @Override
    public String help() {
        return """
            Lets the nodes log in to each other, with a key made for this job.

              - ssh_keys:
              - pexec: {client.0: [ssh osd.0 hostname]}

            A node's name, its address and each of its roles all work as host names. The key is saved as ~/.ssh/id_rsa, or
            under another name if that file exists. Unwinding removes only what this task added.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        config.asMapping("the config of 'ssh_keys'");
        return context -> {
            RsaKey key = RsaKey.generate();
            // Change one node at a time, since several may share a home directory.
            for (Node node : context.nodes()) {
                String mark = "loligo-" + UUID.randomUUID();
                context.onUnwind(() -> node.run(SCRIPT.call("remove_key", mark)));
                node.run(SCRIPT.call("add_key", mark)
                        .with("PUBLIC_KEY", key.publicKey())
                        .with("HOSTS", hosts(context.nodes()))
                        .reading(key.privateKey()));
            }
        };
    }

    private static String hosts(List<Node> nodes) {
        return nodes.stream()
                .map(node -> "Host %s\n  HostName %s\n  Port %d\n  User %s\n"
                        .formatted(
                                node.names().stream()
                                        .filter(name -> name.matches("\\w[\\w.:-]*"))
                                        .collect(joining(" ")),
                                quoted(node.address()),
                                node.ssh().port(),
                                quoted(node.ssh().user())))
                .collect(joining());
    }

    /** Quotes the text as one value in an SSH config file. */
    private static String quoted(String text) {
        return '"' + text.replaceAll("[\\\\\"]", "\\\\$0").replace("%", "%%").replaceAll("\\R", " ") + '"';
    }
}
