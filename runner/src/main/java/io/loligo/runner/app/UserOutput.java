package io.loligo.runner.app;

import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;

/** Where the application tells the user of its progress: a terminal, or the reply to a button on the page. */
public interface UserOutput {
    /** Prints the output that the user asked for. */
    void result(String text);

    void progress(String text);

    void warn(String text);

    /** Reports a failure after which the work goes on. */
    void error(String text);

    /** Lends the terminal to work that talks to the user itself, and shows nothing else meanwhile. */
    void lend(Context.Work work) throws InterruptedException;

    /** Returns the command with which the user starts Loligo, for commands that are printed to be copied. */
    static String program() {
        return Command.quote(System.getProperty("loligo.command", "loligo"));
    }
}
