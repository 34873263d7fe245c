package io.loligo.runner.tasks;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.node.NodeFacts;
import io.loligo.runner.ssh.Identity;
import io.loligo.runner.ssh.OpenSsh;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.io.IOException;
import java.nio.file.Path;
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

            A node goes by its name, its address and each of its roles. The key is ~/.ssh/id_rsa, unless that exists.
            Unwinding takes out what was added, and nothing else.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        config.asMapping("the config of 'ssh_keys'");
        return context -> {
            Identity key = generate(context.newScratchDirectory().resolve("key"));
            // One after another, since several may share a home.
            for (Node node : context.nodes()) {
                String mark = "loligo-" + UUID.randomUUID();
                context.onUnwind(() -> node.run(SCRIPT.call("remove_key", mark)));
                node.run(SCRIPT.call("add_key", mark)
                        .with("PUBLIC_KEY", key.publicKey())
                        .with("HOSTS", hosts(context.nodes()))
                        .reading(key.file()));
            }
        };
    }

    private static String hosts(List<Node> nodes) {
        return nodes.stream()
                .map(node -> "Host %s\n  HostName %s\n  Port %d\n  User %s\n"
                        .formatted(
                                NodeFacts.names(node).stream()
                                        .filter(OpenSsh::isName)
                                        .collect(joining(" ")),
                                OpenSsh.quoted(node.address()),
                                node.ssh().port(),
                                OpenSsh.quoted(node.ssh().user())))
                .collect(joining());
    }

    private static Identity generate(Path file) {
        try {
            return Identity.generate(file, "ssh-rsa", 2048);
        } catch (IOException e) {
            throw new UnavailableException("Cannot write " + file + ": " + Words.cause(e) + ".", e);
        }
    }
}
