package io.loligo.runner.tasks.ansible;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskConfig;
import io.loligo.runner.task.TaskFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One run of {@code ansible-playbook}.
 *
 * @param plays a list of plays, or the path of a playbook file
 * @param labSetUp whether a failure counts as an infrastructure failure rather than a test failure
 */
record Playbook(
        Mapping keys,
        Value plays,
        Path repository,
        Optional<Path> inventory,
        Predicate<Node> hosts,
        boolean onLocalCloud,
        boolean labSetUp)
        implements Step {
    private static final List<String> KEYS = List.of(
            "playbook",
            "repo",
            "branch",
            "hosts",
            "inventory",
            "group_vars",
            "vars",
            "tags",
            "skip_tags",
            "cleanup",
            "reconnect",
            "skip_teardown");
    private static final Path SYSTEM_INVENTORY = Path.of("/etc/ansible/hosts");

    static Playbook of(Mapping keys, Plan plan, boolean labSetUp) throws InterruptedException {
        keys.allowOnly("'ansible'", KEYS);
        Predicate<Node> hosts = TaskConfig.hosts(keys, plan);
        Stream.of("cleanup", "reconnect", "skip_teardown").forEach(keys::flag);
        Stream.of("tags", "skip_tags").forEach(keys::texts);
        Stream.of("vars", "group_vars").forEach(keys::mapping);
        Value written = keys.get("playbook")
                .orElseThrow(
                        () -> keys.origin().problem("'ansible' needs a 'playbook': a path, a URL or a list of plays."));
        if (!LocalHost.isInstalled("ansible-playbook")) {
            throw keys.origin()
                    .problem(
                            "'ansible' needs ansible-playbook on this machine. Install Ansible, or put it on your PATH.");
        }
        Path repository = repository(keys, plan);
        Value plays = written;
        if (!(written instanceof Sequence)) {
            Path inRepository = repository.resolve(written.asText("'playbook'"));
            plays = Value.of(Files.isRegularFile(inRepository) ? inRepository : plan.file(written), written.origin());
        }
        Optional<Path> inventory = keys.get("inventory").isPresent()
                ? Optional.of(plan.file(keys.get("inventory").get()))
                : Optional.of(SYSTEM_INVENTORY).filter(file -> plan.job().has("targets") && namesHosts(file));
        return new Playbook(keys, plays, repository, inventory, hosts, plan.isOnLocalCloud(), labSetUp);
    }

    private static Path repository(Mapping keys, Plan plan) throws InterruptedException {
        Optional<Value> named = keys.get("repo");
        if (named.isEmpty()) {
            return Path.of("").toAbsolutePath();
        }
        boolean isGit = keys.has("branch") || named.get().asText("'repo'").matches("[^/]*:.*|.*\\.git/?");
        return isGit ? plan.checkout(named.get(), keys.text("branch").orElse("HEAD")) : plan.file(named.get());
    }

    /** Returns whether an inventory has any content. Some systems install one that holds only comments. */
    private static boolean namesHosts(Path file) {
        return Files.isDirectory(file)
                || (Files.isReadable(file)
                        && TextFile.read(file, file.toString())
                                .text()
                                .lines()
                                .anyMatch(line -> !line.matches("\\s*([#;].*)?")));
    }

    @Override
    public void start(Context context) throws InterruptedException {
        List<Node> nodes = context.nodes(hosts);
        if (keys.flag("cleanup").orElse(false) && !keys.flag("skip_teardown").orElse(false)) {
            context.onUnwind(() -> play(context, nodes, keys.mapping("vars").with("cleanup", true)));
        }
        Context.Work work = () -> play(context, nodes, keys.mapping("vars"));
        for (Node node : keys.flag("reconnect").orElse(true) ? nodes : List.<Node>of()) {
            Context.Work inner = work;
            work = () -> node.reconnectAfter(inner);
        }
        work.run();
    }

    private void play(Context context, List<Node> nodes, Mapping vars) throws InterruptedException {
        Recap recap = new Recap();
        LocalHost.Result result = LocalHost.run(program(context, nodes, vars), context, recap);
        if (result.status() != 0) {
            String reason = "ansible-playbook failed with status " + result.status()
                    + recap.firstFailure().map(line -> ": " + line).orElse("");
            throw labSetUp
                            || recap.firstFailure()
                                    .filter(line -> line.contains("UNREACHABLE!"))
                                    .isPresent()
                    ? new InfrastructureFailure(reason)
                    : new TaskFailure(reason, result.output());
        } else if (recap.ranNowhere()) {
            throw new TaskFailure("The playbook's 'hosts' match none of the job's nodes", result.output());
        }
    }

    private ProcessBuilder program(Context context, List<Node> nodes, Mapping vars) {
        Path scratch = context.newScratchDirectory();
        List<String> users =
                nodes.stream().map(node -> node.ssh().user()).distinct().toList();
        Mapping allVars =
                users.size() == 1 && !vars.has("ansible_ssh_user") ? vars.with("ansible_ssh_user", users.get(0)) : vars;
        List<String> command = new ArrayList<>(List.of(
                "ansible-playbook",
                "-v",
                "--inventory="
                        + inventory.orElseGet(() -> LocalHost.write(
                                scratch.resolve("inventory.json"),
                                generatedInventory(context.nodes()).toString())),
                "--limit="
                        + nodes.stream()
                                .flatMap(node -> inventory.isPresent()
                                        ? Stream.of(node.name(), node.ssh().host())
                                        : Stream.of(node.name()))
                                .distinct()
                                .collect(joining(",", "", ",")),
                "--extra-vars=@" + LocalHost.write(scratch.resolve("vars.yml"), YamlWriter.write(allVars))));
        Stream.of("tags", "skip_tags")
                .filter(key -> !keys.texts(key).isEmpty())
                .forEach(key -> command.add("--" + key.replace('_', '-') + "=" + String.join(",", keys.texts(key))));
        command.add(
                plays instanceof Scalar path
                        ? path.text()
                        : LocalHost.write(scratch.resolve("playbook.yml"), YamlWriter.write(plays))
                                .toString());
        ProcessBuilder program = new ProcessBuilder(command).directory(repository.toFile());
        Map<String, String> variables = program.environment();
        variables.put(
                "ANSIBLE_SSH_ARGS",
                Command.quote(List.of(
                        "-F", context.sshConfig().toString(), "-o", "ControlMaster=auto", "-o", "ControlPersist=10")));
        variables.put("ANSIBLE_SSH_CONTROL_PATH_DIR", scratch.toString());
        variables.put(
                "ANSIBLE_LOG_PATH", context.archive().resolve("ansible.log").toString());
        variables.put("ANSIBLE_NOCOLOR", "1");
        variables.put("ANSIBLE_RETRY_FILES_ENABLED", "0");
        variables.put("ANSIBLE_ROLES_PATH", RolesPath.of(repository, variables));
        if (onLocalCloud) {
            // The local cloud's SSH servers have no SFTP, and its login users are in no user database.
            variables.putAll(Map.of(
                    "ANSIBLE_SSH_TRANSFER_METHOD",
                    "piped",
                    "ANSIBLE_PIPELINING",
                    "1",
                    "ANSIBLE_SSH_USETTY",
                    "0",
                    "ANSIBLE_REMOTE_TMP",
                    "$HOME/.ansible/tmp"));
        }
        return program;
    }

    private Mapping generatedInventory(List<Node> nodes) {
        Mapping groups = Mapping.EMPTY;
        for (Node node : nodes) {
            Map<String, Object> facts = Map.of(
                    "loligo_address",
                    node.address(),
                    "loligo_roles",
                    node.roles(),
                    "loligo_volumes",
                    node.volumes(),
                    "testdir",
                    node.testDirectory());
            for (String group : Stream.concat(
                            Stream.of("all", "testnodes"),
                            node.roles().stream().map(role -> role.type().replaceAll("\\W", "_")))
                    .distinct()
                    .toList()) {
                groups = groups.merge(Mapping.of(
                        Map.of(group, Map.of("hosts", Map.of(node.name(), group.equals("all") ? facts : Map.of()))),
                        Origin.BUILT_IN));
            }
        }
        for (Entry<Value> group : keys.mapping("group_vars").entries()) {
            groups = groups.merge(
                    Mapping.of(Map.of(group.key().text(), Map.of("vars", group.value())), Origin.BUILT_IN));
        }
        return groups;
    }
}
