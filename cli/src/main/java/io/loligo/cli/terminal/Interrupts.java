package io.loligo.cli.terminal;

import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jline.utils.Signals;

/** Turns the signals that ask a process to end into an interrupt, so that it can clean up first. */
public final class Interrupts {
    /**
     * A second signal within this time is ignored. A wrapper such as timeout(1) forwards a signal twice: to its child
     * and to its process group.
     */
    private static final Duration DUPLICATE_WINDOW = Duration.ofSeconds(1);

    private static final AtomicReference<Deadline> FIRST = new AtomicReference<>();

    private static final AtomicBoolean SAID = new AtomicBoolean();

    private Interrupts() {}

    public static void sendTo(Thread worker, Terminal terminal) {
        for (String signal : List.of("INT", "TERM", "HUP")) {
            Signals.register(signal, () -> {
                Deadline first = FIRST.compareAndExchange(null, Deadline.after(DUPLICATE_WINDOW));
                if (first == null) {
                    worker.interrupt();
                } else if (first.passed() && signal.equals("INT")) {
                    terminal.progress(
                            "Stopped without cleaning up. 'loligo openstack --teardown' deletes what is left.");
                    Runtime.getRuntime().halt(ExitCode.INTERRUPTED.code());
                }
            });
        }
    }

    static void sayIfStopping(Terminal terminal) {
        if (wasSent() && !SAID.getAndSet(true)) {
            terminal.progress(
                    "Stopping: the tasks are being unwound. Another Ctrl-C leaves at once, without cleaning up.");
        }
    }

    public static boolean wasSent() {
        return FIRST.get() != null;
    }
}
