package io.loligo.runner.app;

import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;

/** Where the application tells the user of its progress: a terminal, or the reply to a button on the page. */
public interface UserOutput {
    /** What the user asked for. */
    void result(String text);

    void progress(String text);

    void warn(String text);

    /** Something has failed, and the work goes on. */
    void error(String text);

    /** Shows nothing while the work talks to the user itself. */
    void lend(Context.Work work) throws InterruptedException;

    /** How the user starts Loligo, for commands that they are to copy. */
    static String program() {
        return Command.quote(System.getProperty("loligo.command", "loligo"));
    }
}
