package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.task.Exit;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.sshd.client.session.ClientSession;

/** The connection to one machine. It opens more SSH sessions when more commands run at once than one session allows. */
public final class Connection implements AutoCloseable {
    /** OpenSSH allows ten channels but frees closed ones late, so a client that uses all ten is sometimes refused. */
    private static final int CHANNELS_PER_SESSION = 6;

    private static final Duration OPEN_TIMEOUT = Duration.ofMinutes(2);

    /** How long to retry a refused channel, as when a server allows only one and has not yet freed the previous one. */
    private static final Duration REFUSAL_TIMEOUT = Duration.ofSeconds(10);

    private record Link(ClientSession session, AtomicInteger channels) {}

    private final Ssh ssh;
    private final Route route;
    private final List<Link> links = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final ReentrantLock choosing = new ReentrantLock();

    /** This limit is lowered when the server refuses a channel, as one with a small {@code MaxSessions} does. */
    private final AtomicInteger channelsPerSession = new AtomicInteger(CHANNELS_PER_SESSION);

    private volatile boolean loginShellIsSh;
    private volatile boolean hasForwarded;

    Connection(Ssh ssh, Route pinned, ClientSession first) {
        this.ssh = ssh;
        this.route = pinned;
        add(first);
    }

    /** Returns the route, pinned to the host key that the server presented and the credentials that it accepted. */
    public Route route() {
        return route;
    }

    /** Skips the check of the login shell, for a server that is known to run commands with sh. */
    public void assumeLoginShellIsSh() {
        loginShellIsSh = true;
    }

    /**
     * Tests whether the login shell is sh-compatible. If so, later commands skip the wrapper that other shells need.
     */
    public void tryLoginShell() throws IOException, InterruptedException {
        RemoteProcess trial = startAsItIs(
                "case $0 in *zsh) exit 1 ;; esac; exit $((40 + 2))",
                OutputStream.nullOutputStream(),
                OutputStream.nullOutputStream());
        trial.closeInput();
        loginShellIsSh = trial.await().equals(new Exit.Status(42));
    }

    public boolean isOpen() {
        return links.stream().allMatch(link -> link.session.isOpen());
    }

    /** Whether no port has been forwarded, and no command is running apart from this many. */
    public boolean isIdleApartFrom(int commands) {
        return !hasForwarded
                && links.stream().mapToInt(link -> link.channels.get()).sum() <= commands;
    }

    /** The action runs on the network's thread when the link ends, for whatever reason. */
    public void onEnd(Runnable action) {
        ended.thenRun(action).exceptionally(failure -> null);
    }

    private Link add(ClientSession session) {
        Link link = new Link(session, new AtomicInteger());
        links.add(link);
        session.addCloseFutureListener(closed -> ended.complete(true));
        return link;
    }

    /**
     * Starts a command line of sh. The streams are written to from another thread, and
     * closed when the command's output ends.
     *
     * @throws IOException if the link is lost; the command may have started all the same
     */
    public RemoteProcess start(String commandLine, OutputStream out, OutputStream err)
            throws IOException, InterruptedException {
        String line = RemoteProcess.announcing(commandLine);
        return startAsItIs(loginShellIsSh ? line : RemoteProcess.forAnyShell(line), out, err);
    }

    private RemoteProcess startAsItIs(String line, OutputStream out, OutputStream err)
            throws IOException, InterruptedException {
        Deadline refusals = Deadline.after(REFUSAL_TIMEOUT);
        while (true) {
            Link link = freeLink();
            int others = link.channels.get() - 1;
            CommandChannel channel =
                    CommandChannel.on(link.session, line, route.options().variables());
            channel.addCloseFutureListener(closed -> link.channels.decrementAndGet());
            RemoteProcess process = new RemoteProcess(channel, out, err);
            Optional<IOException> failure = open(channel);
            if (failure.isEmpty() || process.hasEnded()) {
                return process;
            }
            channel.close(true);
            if (!channel.wasRefused() || !refusals.pause(Duration.ofMillis(10))) {
                throw failure.get();
            }
            channelsPerSession.updateAndGet(limit -> Math.max(1, Math.min(limit, others)));
        }
    }

    /** Opens the channel uninterruptibly. Otherwise a command could start unnoticed, and could never be stopped. */
    private static Optional<IOException> open(CommandChannel channel) {
        AtomicReference<IOException> failure = new AtomicReference<>();
        Concurrently.shielded(() -> {
            try {
                Futures.verified(channel.open(), OPEN_TIMEOUT);
            } catch (IOException e) {
                failure.set(e);
            }
        });
        return Optional.ofNullable(failure.get());
    }

    /** See {@link PortForward#open}. Servers do not count such channels against their limit. */
    public Optional<InetSocketAddress> forward(String host, int port) throws IOException, InterruptedException {
        hasForwarded = true;
        CipherWarmUp.startOnce();
        return PortForward.open(links.get(0).session, host, port);
    }

    public Sftp sftp() throws IOException, InterruptedException {
        CipherWarmUp.startOnce();
        Link link = freeLink();
        return new Sftp(link.session, link.channels::decrementAndGet);
    }

    private Link freeLink() throws InterruptedException, IOException {
        choosing.lockInterruptibly();
        try {
            // Do not reconnect silently, since commands may have died with the lost session.
            if (!isOpen()) {
                throw new IOException("the connection is closed");
            }
            for (Link link : links) {
                if (link.channels.get() < channelsPerSession.get()) {
                    link.channels.incrementAndGet();
                    return link;
                }
            }
            Link another = add(ssh.open(route).session());
            another.channels.incrementAndGet();
            return another;
        } finally {
            choosing.unlock();
        }
    }

    @Override
    public void close() {
        links.forEach(link -> link.session.close(true));
    }
}
