package io.loligo.provisioner.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.Command;

/** A command or a login shell on an instance. */
final class ShellCommand implements Command {
    /** After the shell has exited, a stream that is silent for this long is assumed to be held open by a daemon. */
    private static final long SILENCE_MILLIS = 500;

    private final Instance instance;
    private final Optional<String> command;
    private final ExecutorService threads;
    private InputStream in = InputStream.nullInputStream();
    private OutputStream out = OutputStream.nullOutputStream();
    private OutputStream err = OutputStream.nullOutputStream();
    private ExitCallback exit = (status, message, immediately) -> {};

    ShellCommand(Instance instance, Optional<String> command, ExecutorService threads) {
        this.instance = instance;
        this.command = command;
        this.threads = threads;
    }

    @Override
    public void start(ChannelSession channel, Environment environment) throws IOException {
        Map<String, String> asked = environment.getEnv();
        Process process;
        if (asked.containsKey(Environment.ENV_TERM)) {
            // MINA has no pseudo-terminals, but script(1) makes one.
            String sized = "stty rows \"$LINES\" cols \"$COLUMNS\" 2>/dev/null; unset LINES COLUMNS; "
                    + command.orElse("exec bash -i");
            process = Processes.start(
                    instance,
                    List.of("script", "-qfec", sized, "/dev/null"),
                    Map.of(
                            "TERM", asked.getOrDefault(Environment.ENV_TERM, "dumb"),
                            "LINES", asked.getOrDefault(Environment.ENV_LINES, "24"),
                            "COLUMNS", asked.getOrDefault(Environment.ENV_COLUMNS, "80")));
        } else {
            process = Processes.start(
                    instance, command.map(line -> List.of("bash", "-c", line)).orElse(List.of("bash")), Map.of());
        }
        threads.execute(() -> feed(process));
        Pump stdout = new Pump(process.getInputStream(), out);
        Pump stderr = new Pump(process.getErrorStream(), err);
        threads.execute(stdout::run);
        threads.execute(stderr::run);
        threads.execute(() -> {
            try {
                int status = process.waitFor();
                stdout.awaitDrained();
                stderr.awaitDrained();
                exit.onExit(status);
            } catch (InterruptedException e) {
                process.destroyForcibly();
            }
        });
    }

    /** Does nothing: as under sshd, a process keeps running after its client disconnects. */
    @Override
    public void destroy(ChannelSession channel) {}

    /** Input that the command does not read is discarded, as by sshd. Data for a closed stream could end the session. */
    private void feed(Process process) {
        try (OutputStream input = process.getOutputStream()) {
            new Pump(in, input).copy();
        } catch (IOException e) {
            new Pump(in, OutputStream.nullOutputStream()).run();
        }
    }

    @Override
    public void setInputStream(InputStream in) {
        this.in = in;
    }

    @Override
    public void setOutputStream(OutputStream out) {
        this.out = out;
    }

    @Override
    public void setErrorStream(OutputStream err) {
        this.err = err;
    }

    @Override
    public void setExitCallback(ExitCallback exit) {
        this.exit = exit;
    }

    private static final class Pump {
        private final InputStream from;
        private final OutputStream to;
        private final CountDownLatch ended = new CountDownLatch(1);
        /** Incremented before and after each read, so the count is odd while the pump waits for input. */
        private final AtomicLong steps = new AtomicLong();

        Pump(InputStream from, OutputStream to) {
            this.from = from;
            this.to = to;
        }

        void run() {
            try (from) {
                copy();
            } catch (IOException e) {
                // One end has closed. Closing the other end passes that on.
            } finally {
                ended.countDown();
            }
        }

        /** Copies to the end of the source, and closes neither stream. */
        void copy() throws IOException {
            byte[] buffer = new byte[32 * 1024];
            while (true) {
                steps.incrementAndGet();
                int length = from.read(buffer);
                steps.incrementAndGet();
                if (length < 0) {
                    return;
                }
                to.write(buffer, 0, length);
                to.flush();
            }
        }

        void awaitDrained() throws InterruptedException {
            long before;
            do {
                before = steps.get();
            } while (!ended.await(SILENCE_MILLIS, TimeUnit.MILLISECONDS) && (before % 2 == 0 || steps.get() != before));
        }
    }
}
