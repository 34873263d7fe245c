package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.task.Context;

/** Collects all output in memory, for a caller that has no terminal. */
public final class CollectedOutput implements UserOutput {
    private final StringBuilder text = new StringBuilder();

    @Override
    public synchronized void result(String line) {
        text.append(Words.plain(line)).append('\n');
    }

    @Override
    public void progress(String line) {
        result(line);
    }

    @Override
    public void warn(String line) {
        result("warning: " + line);
    }

    @Override
    public void error(String line) {
        result("loligo: " + line);
    }

    @Override
    public void lend(Context.Work work) {
        throw new InputException("This needs a terminal, to ask a question. Run the command there.");
    }

    public synchronized String text() {
        return text.toString();
    }
}
