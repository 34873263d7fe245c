package io.loligo.runner.tasks.basic;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs a program under MPI. */
final class Mpi implements Task {
    @Override
    public String name() {
        return "mpi";
    }

    @Override
    public String help() {
        return """
            Runs a command under mpiexec, with one process for each of the given roles.

              - ssh_keys:
              - mpi:
                  exec: $TESTDIR/ior -w -r -o $TESTDIR/mnt.0/file    # required
                  nodes: [client.0, client.1]     # roles; default: every client
                  workdir: $TESTDIR/mnt.0         # default: left to mpiexec

            mpiexec runs on the first role's node as the login user, and reaches the other nodes by SSH, so put 'ssh_keys'
            first. MPI must be installed on all of these nodes.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        Mapping keys = TaskConfig.keys(name(), config, plan, "exec", "nodes", "workdir");
        String command = TaskConfig.required(keys, "exec").asText("'exec'");
        Optional<String> directory = keys.text("workdir");
        List<Role> roles = keys.texts("nodes").isEmpty() || keys.texts("nodes").equals(List.of("all"))
                ? plan.rolesOfType("client", Value.of("mpi", config.origin()))
                : TaskConfig.required(keys, "nodes").asOneOrMore().stream()
                        .map(plan::role)
                        .toList();
        return context -> {
            Node first = context.node(roles.get(0));
            // MPICH and Open MPI both take these flags, while their host files differ.
            List<String> words = new ArrayList<>(List.of(
                    "mpiexec",
                    "-host",
                    roles.stream().map(role -> context.node(role).address()).collect(joining(",")),
                    "-n",
                    Integer.toString(roles.size())));
            directory.ifPresent(
                    path -> words.addAll(List.of("-wdir", path.replace("$TESTDIR", first.testDirectory()))));
            first.run(Command.script(
                    Command.quote(words) + " " + command.replace("$TESTDIR", Command.quote(first.testDirectory()))));
        };
    }
}
