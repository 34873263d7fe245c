package io.loligo.runner.remote;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.task.Command;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The command line that starts a command on a node. Secret variables are sent at the start of standard input, since any
 * user of the node can read a command line, and sudo logs it.
 *
 * @param input what must be written before the command's own input
 */
record Invocation(String commandLine, String input) {
    /** Without --norc, a bash that sshd has started would read the login's start-up file a second time. */
    private static final String BASH = "bash --norc -c -- ";

    static Invocation of(Command command, boolean sudo, Map<String, String> secrets, Redactor redactor) {
        Map<String, String> hidden = new LinkedHashMap<>(secrets);
        List<String> open = new ArrayList<>();
        command.variables().forEach((name, value) -> {
            if (secrets.containsKey(name) || redactor.findsAnyIn(value)) {
                hidden.put(name, value);
            } else {
                open.add(name + "=" + value);
            }
        });
        String reader = hidden.keySet().stream()
                .map(name -> "IFS= read -r -d '' " + name + " || exit 125; export " + name + "; ")
                .collect(joining("", "", "exec " + BASH + "\"$0\""));
        return new Invocation(
                (sudo ? "exec sudo -n env " + Command.quote(open) : "export " + Command.quote(open) + "; exec") + " "
                        + BASH + (hidden.isEmpty() ? "" : Command.quote(reader) + " ") + Command.quote(command.text()),
                hidden.values().stream().map(value -> value + "\0").collect(joining()));
    }

    @Override
    public String toString() {
        return commandLine;
    }
}
