package io.loligo.runner.remote;

import io.loligo.runner.remote.ssh.RemoteProcess;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Exit;
import io.loligo.runner.task.OutputTail;
import io.loligo.runner.task.RunningCommand;
import java.io.OutputStream;

/** A command that a task has started, and waits for by itself. */
record StartedCommand(RemoteProcess process, OutputTail tail, Context.Work stopping) implements RunningCommand {
    /** Stands for a command whose connection broke while it was being started. */
    static final RunningCommand LOST = new RunningCommand() {
        @Override
        public OutputStream input() {
            return OutputStream.nullOutputStream();
        }

        @Override
        public Exit await() {
            return new Exit.Lost();
        }

        @Override
        public String lastOutput() {
            return "";
        }

        @Override
        public void pauseOutput(boolean paused) {}

        @Override
        public void stop() {}
    };

    @Override
    public OutputStream input() {
        return process.input();
    }

    @Override
    public Exit await() throws InterruptedException {
        return process.await();
    }

    @Override
    public String lastOutput() {
        return tail.text();
    }

    @Override
    public void pauseOutput(boolean paused) {
        process.pauseOutput(paused);
    }

    @Override
    public void stop() throws InterruptedException {
        process.pauseOutput(false);
        stopping.run();
    }
}
