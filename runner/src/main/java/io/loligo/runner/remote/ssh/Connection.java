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

/** The link to one machine. It is one SSH connection until more commands run at once than a server allows on one. */
public final class Connection implements AutoCloseable {
    /** OpenSSH allows ten, but frees a closed one late, so a client that uses all ten is sometimes refused. */
    private static final int CHANNELS_PER_SESSION = 6;

    private static final Duration OPEN_TIMEOUT = Duration.ofMinutes(2);

    /** For a server that allows one channel, and has not freed the last one yet. */
    private static final Duration REFUSAL_PATIENCE = Duration.ofSeconds(10);

    private record Link(ClientSession session, AtomicInteger channels) {}

    private final Ssh ssh;
    private final Route route;
    private final List<Link> links = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final ReentrantLock choosing = new ReentrantLock();

    /** This limit is lowered when the server refuses a channel, as one with a small {@code MaxSessions} does. */
    private final AtomicInteger channelsPerSession = new AtomicInteger(CHANNELS_PER_SESSION);

    private volatile boolean loginShellIsSh;

    Connection(Ssh ssh, Route pinned, ClientSession first) {
        this.ssh = ssh;
        this.route = pinned;
        add(first);
    }

    /** With the one host key that it showed, and the one credential that it accepted. */
    public Route route() {
        return route;
    }

    /** For a server whose commands are known to be read by sh. */
    public void assumeLoginShellIsSh() {
        loginShellIsSh = true;
    }

    /** Tries whether the login's shell is of sh's family. If so, later commands are spared the detour that others need. */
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
        Deadline refusals = Deadline.after(REFUSAL_PATIENCE);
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

    /** Not to be interrupted half-way: a command that has started must be known, so that it can be stopped. */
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
        return PortForward.open(links.get(0).session, host, port);
    }

    public Sftp sftp() throws IOException, InterruptedException {
        Link link = freeLink();
        return new Sftp(link.session, link.channels::decrementAndGet);
    }

    private Link freeLink() throws InterruptedException, IOException {
        choosing.lockInterruptibly();
        try {
            // A link that was lost is not mended in silence: whatever ran over it may have died with it.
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
