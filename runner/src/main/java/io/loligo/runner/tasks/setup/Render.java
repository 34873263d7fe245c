package io.loligo.runner.tasks.setup;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

final class Render implements Task {
    private static final com.samskivert.mustache.Mustache.Compiler MUSTACHE =
            com.samskivert.mustache.Mustache.compiler().escapeHTML(false).strictSections(true);

    @Override
    public String name() {
        return "render";
    }

    @Override
    public String help() {
        return """
                Writes a file on each node from a Mustache template, which can use the nodes' names and addresses.

                    - render:
                        path: /etc/app.conf        # required; a relative path starts at $TESTDIR
                        sudo: true                 # default: false
                        mode: '644'                # for chmod; default: no chmod
                        hosts: [server]            # roles, types of role or host names; default: every node
                        text: |                    # the template; or give its file as 'template'
                          listen {{address}}
                          {{#types.server}}
                          peer {{role}} {{hostname}} {{address}} {{env.LOLIGO_VOLUME_0}}
                          {{/types.server}}

                The template sees the current node's name, hostname, address, index, roles, volumes and env. 'nodes' lists those
                values for every node. 'types.TYPE' lists them for each role of that type, and adds role and id.

                The archive gets a copy as <file>-<node>. Unwinding removes the file, or restores the one that it replaced. For a
                path outside $TESTDIR, the job's 'cleanup' setting decides whether that happens.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = TaskConfig.keys(name(), config, plan, "path", "sudo", "mode", "hosts", "text", "template");
        String path = TaskConfig.required(keys, "path").asText("'path'").replaceAll("^\\$TESTDIR/", "");
        if (keys.has("text") == keys.has("template") || path.isEmpty() || path.endsWith("/")) {
            throw config.origin().problem("'render' needs a file's 'path', and one of 'text' and 'template'.");
        }
        Path file = keys.has("template") ? plan.file(TaskConfig.required(keys, "template")) : Path.of("");
        Function<Map<String, Object>, String> template = compile(
                keys.has("text")
                        ? keys.text("text").orElse("")
                        : TextFile.read(file, file.toString()).text(),
                config,
                plan);
        Cleanup policy = path.startsWith("/") ? Cleanup.of(plan) : Cleanup.ALWAYS;
        Predicate<Node> hosts = TaskConfig.hosts(keys, plan);
        UnaryOperator<Command> privilege = keys.flag("sudo").orElse(false) ? Command::asRoot : command -> command;
        String mode = keys.text("mode").orElse("");
        return context -> {
            List<Node> all = context.nodes();
            List<Map<String, Object>> nodes = Concurrent.map(all, node -> facts(node, all.indexOf(node)));
            context.atOnce(context.nodes(hosts), node -> {
                String text = template.apply(model(
                        nodes, all.indexOf(node), all.stream().map(Node::roles).toList()));
                String change = "file-" + UUID.randomUUID().toString().substring(0, 8);
                LocalHost.write(context.archive().resolve(path.replaceAll(".*/", "") + "-" + node.name()), text);
                context.onUnwind(() -> {
                    if (policy.applies(context)) {
                        node.run(privilege.apply(SetupTasks.SCRIPT.call("undo", change)));
                    }
                });
                node.run(privilege.apply(
                        SetupTasks.SCRIPT.call("place_file", change, path, mode).reading(text)));
            });
        };
    }

    /**
     * Compiles the template, and renders it once with empty values to find a misspelt name before any machine is made.
     */
    private static Function<Map<String, Object>, String> compile(String text, Value where, Plan plan) {
        Function<Map<String, Object>, String> template = model -> {
            try {
                return MUSTACHE.compile(text).execute(model);
            } catch (com.samskivert.mustache.MustacheException e) {
                throw where.origin().problem("the template cannot be filled in: " + Words.cause(e) + ".");
            }
        };
        Map<String, String> variables = Pattern.compile("env\\.(\\w+)")
                .matcher(text)
                .results()
                .collect(toMap(name -> name.group(1), name -> "", (first, again) -> first));
        Map<String, Object> blank = Fields.of(
                "name",
                "",
                "hostname",
                "",
                "address",
                "",
                "index",
                0,
                "roles",
                List.of(""),
                "volumes",
                List.of(""),
                "env",
                variables);
        requireNonNull(template.apply(
                model(Collections.nCopies(Math.max(1, plan.roles().size()), blank), 0, plan.roles())));
        return template;
    }

    private static Map<String, Object> facts(Node node, int index) throws InterruptedException {
        return Fields.of(
                "name",
                node.name(),
                "hostname",
                node.output(Command.of("uname", "-n")).strip(),
                "address",
                node.address(),
                "index",
                index,
                "roles",
                node.roles().stream().map(Role::name).toList(),
                "volumes",
                node.volumes(),
                "env",
                node.variables());
    }

    private static Map<String, Object> model(List<Map<String, Object>> nodes, int own, List<List<Role>> roles) {
        Map<String, List<Map<String, Object>>> types = new HashMap<>();
        for (int index = 0; index < roles.size(); index++) {
            for (Role role : roles.get(index)) {
                Map<String, Object> entry = new HashMap<>(nodes.get(index));
                entry.putAll(Map.of("role", role.name(), "id", role.id()));
                types.computeIfAbsent(role.type(), any -> new ArrayList<>()).add(entry);
            }
        }
        Map<String, Object> model = new HashMap<>(nodes.get(own));
        model.putAll(Map.of("nodes", nodes, "types", types));
        return model;
    }
}
