package io.loligo.runner.remote.ssh;

import static java.util.Objects.requireNonNullElseGet;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Exit;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/** A command that has been started on a machine. */
public final class RemoteProcess {
    /** After a command has exited, output that stays open and silent for this long is being held by a daemon. */
    private static final Duration SILENCE = Duration.ofSeconds(3);

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(60);
    /**
     * Ends a session's processes with SIGTERM, and after ten seconds with SIGKILL. It selects by session, since
     * timeout(1) and shells create new process groups.
     */
    private static final String STOP = """
            session=$1
            [ "$2" = "$(cat /proc/sys/kernel/random/boot_id)" ] || exit 0
            members() {
                for stat in /proc/[0-9]*/stat; do
                    read -r line <"$stat" || continue
                    set -- ${line##*) }
                    if [ "$4" = "$session" ] && [ "$1" != Z ]; then echo "${line%% *}"; fi
                done 2>/dev/null
            }
            for signal in TERM KILL KILL; do
                left=$(members)
                [ -n "$left" ] || exit 0
                kill -s $signal $left 2>/dev/null
                kill -s CONT $left 2>/dev/null
                end=$(($(date +%s) + 10))
                while [ -n "$(members)" ] && [ "$(date +%s)" -lt $end ]; do sleep 0.05; done
            done
            [ -z "$(members)" ]
            """;

    private final CommandChannel channel;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final AtomicLong writes = new AtomicLong();
    private final AnnouncementFilter pid;

    RemoteProcess(CommandChannel channel, OutputStream out, OutputStream err) {
        this.channel = channel;
        this.pid = new AnnouncementFilter(out);
        channel.setOut(new Counted(pid));
        channel.setErr(new Counted(new AnnouncementFilter(err)));
        channel.addCloseFutureListener(future -> closed.countDown());
    }

    /**
     * Makes the shell print its process id first. sshd makes that shell a session leader, so the id identifies all of
     * the command's processes.
     */
    static String announcing(String commandLine) {
        String announce = "echo " + AnnouncementFilter.MARK + "$$";
        return announce + "; " + announce + " >&2; " + commandLine;
    }

    /**
     * Wraps a command so that csh, fish and zsh all pass it unchanged to sh. Special characters are escaped in octal.
     */
    static String forAnyShell(String commandLine) {
        return "exec /bin/sh -c 'eval \"$(printf %b \""
                + Pattern.compile("[\\\\'\"$`!\\p{Cntrl}]")
                        .matcher(commandLine)
                        .replaceAll(special ->
                                "\\\\0%03o".formatted((int) special.group().charAt(0)))
                + "\")\"'";
    }

    /** The process's standard input. */
    public OutputStream input() {
        return requireNonNullElseGet(channel.getInvertedIn(), OutputStream::nullOutputStream);
    }

    public void closeInput() {
        try {
            input().close();
        } catch (IOException e) {
            // The command has ended or the connection is lost, and await() will report which.
        }
    }

    public void pauseOutput(boolean paused) {
        try {
            channel.pause(paused);
        } catch (IOException e) {
            // The connection is lost, which await() will report.
        }
    }

    public boolean hasEnded() {
        return channel.getExitStatus() != null || channel.getExitSignal() != null;
    }

    /** Waits for the command and its output. The wait ends by itself if the machine falls silent. */
    public Exit await() throws InterruptedException {
        if (!closed.await(CipherWarmUp.IDLE.toMillis(), TimeUnit.MILLISECONDS)) {
            CipherWarmUp.startOnce();
        }
        long seen = -1;
        while (!closed.await(hasEnded() ? SILENCE.toMillis() : 500, TimeUnit.MILLISECONDS)) {
            long now = writes.get();
            if (hasEnded() && now == seen && now % 2 == 0 && !channel.isPaused()) {
                break;
            }
            seen = hasEnded() && !channel.isPaused() ? now : -1;
        }
        Integer status = channel.getExitStatus();
        String signal = channel.getExitSignal();
        if (status != null) {
            return new Exit.Status(status);
        }
        return signal != null ? new Exit.Signal(signal) : new Exit.Lost();
    }

    /**
     * Ends the command and its children, and waits for them to exit.
     *
     * @param connection an open connection to the machine, since the command's own may be lost
     * @param bootId the boot id when the command started, since after a reboot its process id may have been reused
     * @param privilege a command prefix that gives the right to signal the processes, such as {@code sudo}
     * @return whether the processes are known to be gone
     */
    public boolean stop(Connection connection, String bootId, String privilege) throws InterruptedException {
        AtomicBoolean gone = new AtomicBoolean();
        Concurrently.within(STOP_TIMEOUT, () -> {
            Optional<String> session = pid.await();
            if (session.isPresent()) {
                try {
                    String line = privilege + Command.quote(List.of("sh", "-c", STOP, "stop", session.get(), bootId));
                    gone.set(connection
                            .start(line, OutputStream.nullOutputStream(), OutputStream.nullOutputStream())
                            .await()
                            .isSuccess());
                } catch (IOException | UnavailableException e) {
                    gone.set(false);
                }
            }
        });
        // Wait for the command's last output, which belongs in the log.
        closed.await(gone.get() ? SILENCE.toMillis() : 0, TimeUnit.MILLISECONDS);
        channel.close(true);
        return gone.get();
    }

    /**
     * Increments {@link #writes} before and after each write, so an even, unchanged count means that no output has
     * come.
     */
    private final class Counted extends OutputStream {
        private final OutputStream sink;

        Counted(OutputStream sink) {
            this.sink = sink;
        }

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            writes.incrementAndGet();
            try {
                sink.write(bytes, offset, length);
            } finally {
                writes.incrementAndGet();
            }
        }

        @Override
        public void close() throws IOException {
            // A command whose channel was refused is started again, with the same streams.
            if (!channel.wasRefused()) {
                sink.close();
            }
        }
    }
}
