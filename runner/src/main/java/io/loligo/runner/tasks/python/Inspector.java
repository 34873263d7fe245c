package io.loligo.runner.tasks.python;

import io.loligo.facets.Words;
import io.loligo.runner.task.LocalHost;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Asks a Python interpreter about one suite, before any machine is made. Answers are cached, since many jobs ask the
 * same questions.
 */
final class Inspector implements AutoCloseable {
    private static final Duration ANSWER_TIMEOUT = Duration.ofMinutes(2);

    private final String interpreter;
    private final Path suite;
    private final Map<ToPython.Question, FromPython.Finding> answers = new HashMap<>();
    private volatile CompletableFuture<FromPython> next = new CompletableFuture<>();
    private @Nullable PythonProcess process;

    /** The suite is the directory that holds {@code tasks}. */
    Inspector(String interpreter, Path suite) {
        this.interpreter = interpreter;
        this.suite = suite;
    }

    /** Returns the answer. If the interpreter cannot be started, hangs or dies, the finding's problem says so. */
    FromPython.Finding ask(ToPython.Subject subject, String name) throws InterruptedException {
        ToPython.Question question = new ToPython.Question(subject, name);
        FromPython.Finding finding = answers.get(question);
        if (finding == null) {
            finding = isInstalled(interpreter)
                    ? put(question)
                    : problem("there is no " + interpreter + " on this machine. Run: "
                            + Interpreter.systemCommand(PythonSetup.CEPH_NEEDS)
                            + " (or name an interpreter with 'python' in the site file)");
            answers.put(question, finding);
        }
        return finding;
    }

    static boolean isInstalled(String interpreter) {
        return interpreter.contains("/")
                ? Files.isRegularFile(Path.of(interpreter)) && Files.isExecutable(Path.of(interpreter))
                : LocalHost.isInstalled(interpreter);
    }

    private FromPython.Finding put(ToPython.Question question) throws InterruptedException {
        next = new CompletableFuture<>();
        if (process == null) {
            process = new PythonProcess(interpreter, List.of("inspect", suite.toString()), Map.of());
            process.listen((message, data) -> next.complete(message), OutputStream.nullOutputStream());
        }
        PythonProcess python = process;
        python.send(question);
        Object answer;
        try {
            answer =
                    CompletableFuture.anyOf(next, python.ended()).get(ANSWER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            answer = "did not answer within " + Words.duration(ANSWER_TIMEOUT) + ".";
        }
        if (answer instanceof FromPython.Finding finding) {
            return finding;
        }
        close();
        return problem(interpreter + ", which must be Python 3.8 or later, " + answer);
    }

    private FromPython.Finding problem(String text) {
        return new FromPython.Finding(text, List.of(), false, Map.of(), new Interpreter(interpreter, "", false));
    }

    /** Stops the process, but keeps the cached answers. A new question starts a new process. */
    @Override
    public void close() {
        if (process != null) {
            process.close();
            process = null;
        }
    }
}
