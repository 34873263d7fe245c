package io.loligo.runner.node;

import io.loligo.facets.job.Role;
import io.loligo.provisioner.Machine;
import io.loligo.runner.archive.Unpacker;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A machine that is ready for tasks. */
public final class RemoteNode implements Node {
    private final Machine machine;
    private final List<Role> roles;
    private final Shell shell;
    private final String testDirectory;
    private final Map<String, String> variables;

    RemoteNode(Machine machine, List<Role> roles, Shell shell, String testDirectory, Map<String, String> variables) {
        this.machine = machine;
        this.roles = roles;
        this.shell = shell;
        this.testDirectory = testDirectory;
        this.variables = variables;
    }

    public Machine machine() {
        return machine;
    }

    public String hostKey() {
        return shell.hostKey();
    }

    @Override
    public String name() {
        return machine.name();
    }

    @Override
    public List<Role> roles() {
        return roles;
    }

    @Override
    public String address() {
        return machine.ssh().host();
    }

    @Override
    public String testDirectory() {
        return testDirectory;
    }

    @Override
    public void run(Command command) throws InterruptedException {
        shell.run(informed(command));
    }

    @Override
    public String output(Command command) throws InterruptedException {
        return shell.output(informed(command));
    }

    /** Copies the regular files below a directory of the node. */
    public void fetch(String directory, Path target, Consumer<String> skipped) throws InterruptedException {
        // GNU tar exits 1 if a file grew while it was read, as the log of a live daemon does.
        Command pack = Command.script(
                        Command.quote(List.of("tar", "-C", directory, "-cf", "-", ".")) + " || [ $? = 1 ]")
                .asRoot();
        shell.read(pack, tar -> Unpacker.unpack(tar, target, skipped));
    }

    private Command informed(Command command) {
        Command informed = command;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            informed = command.variables().containsKey(variable.getKey())
                    ? informed
                    : informed.with(variable.getKey(), variable.getValue());
        }
        return informed;
    }
}
