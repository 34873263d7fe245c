package io.loligo.runner.tasks.prompt;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.TaskFailure;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.reader.impl.completer.AggregateCompleter;
import org.jline.reader.impl.completer.ArgumentCompleter;
import org.jline.reader.impl.completer.NullCompleter;
import org.jline.reader.impl.completer.StringsCompleter;
import org.jline.terminal.Terminal;

/** One session at the interactive prompt. A command that fails here does not change the verdict. */
final class Prompt {
    static final String HELP = """
        nodes               List the nodes and their roles
        config [KEY]        Show the job's config, or one key of it
        run ROLE COMMAND    Run a command on the role's node as the login user; Ctrl-C stops it
        shell ROLE          Open a shell on the role's node
        resume              Continue the job; Ctrl-D does the same
        """;
    private static final List<String> VERBS = List.of("nodes", "config", "run", "shell", "resume", "help");

    private final Terminal terminal;
    private final Context context;
    private final Mapping job;
    private volatile boolean closing;

    Prompt(Terminal terminal, Context context, Mapping job) {
        this.terminal = terminal;
        this.context = context;
        this.job = job;
    }

    /** Runs the prompt on its own thread, which Ctrl-C interrupts. Interrupting the caller closes the prompt. */
    void open() throws InterruptedException {
        FutureTask<Boolean> session = new FutureTask<>(this::readCommands, true);
        Thread thread = new Thread(session, "prompt");
        thread.start();
        try {
            session.get();
        } catch (ExecutionException e) {
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw new IllegalStateException(e);
        } finally {
            closing = true;
            thread.interrupt();
            Uninterruptibles.joinUninterruptibly(thread);
        }
    }

    private void readCommands() {
        LineReader reader = Keyboard.reader(terminal)
                .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(new char[0]))
                .completer(new AggregateCompleter(
                        new ArgumentCompleter(new StringsCompleter(VERBS), NullCompleter.INSTANCE),
                        new ArgumentCompleter(
                                new StringsCompleter("config"),
                                new StringsCompleter(job.keys()),
                                NullCompleter.INSTANCE),
                        new ArgumentCompleter(
                                new StringsCompleter("run", "shell"),
                                new StringsCompleter(names()),
                                NullCompleter.INSTANCE)))
                .build();
        Thread self = Thread.currentThread();
        terminal.handle(Terminal.Signal.INT, signal -> self.interrupt());
        say("The job is paused. Its log is " + context.archive().resolve("teuthology.log") + ".\n" + HELP.indent(2));
        while (!closing) {
            try {
                execute(List.of((reader.readLine("loligo> ").strip() + "  ").split(" ", 2)));
            } catch (EndOfFileException e) {
                return;
            } catch (UserInterruptException | InterruptedException e) {
                Thread.interrupted();
            } catch (InputException | TaskFailure | InfrastructureFailure e) {
                say(Words.cause(e));
            }
        }
    }

    private void execute(List<String> line) throws InterruptedException {
        String rest = line.get(1).strip();
        switch (line.get(0)) {
            case "" -> {}
            case "nodes", "roles" ->
                context.nodes().forEach(node -> say(node.name() + "  " + node.ssh() + "  " + node.roles()));
            case "config" ->
                say(YamlWriter.write(
                        rest.isEmpty()
                                ? job
                                : job.get(rest)
                                        .orElseThrow(() -> new InputException(
                                                "The job has no '" + rest + "'. " + Words.suggest(rest, job.keys())))));
            case "run" -> run(rest.split("\\s+", 2));
            case "shell", "ssh" ->
                LocalHost.runOnTerminal(List.of(
                        "ssh",
                        "-F",
                        context.sshConfig().toString(),
                        "--",
                        node(rest).name()));
            case "resume", "continue", "exit", "quit" -> closing = true;
            case "help", "?" -> say(HELP);
            default -> say("There is no command '" + line.get(0) + "'. " + Words.suggest(line.get(0), VERBS));
        }
    }

    private void run(String[] words) throws InterruptedException {
        if (words.length < 2) {
            throw new InputException("Give a role and a command, as in: run "
                    + names().stream().reduce("ROLE", (earlier, last) -> last) + " uptime");
        }
        node(words[0])
                .run(Command.script("exec 2>&1 </dev/null\n" + words[1]).shownAs(words[1]), (line, reply) -> say(line));
    }

    private Node node(String name) {
        return context.nodes(node -> node.names().contains(name)).stream()
                .findFirst()
                .orElseThrow(() ->
                        new InputException("No node has the role '" + name + "'. " + Words.suggest(name, names())));
    }

    private List<String> names() {
        return context.nodes().stream()
                .flatMap(node -> node.names().stream())
                .distinct()
                .toList();
    }

    private void say(String text) {
        terminal.writer().println(Words.plain(text.stripTrailing()));
        terminal.flush();
    }
}
