package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.waiting.Concurrently;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.sshd.client.session.ClientSession;

/** The link to one machine. It is one SSH connection until more commands run at once than a server allows on one. */
public final class Connection implements AutoCloseable {
    /** OpenSSH allows ten, but frees a closed one late, so a client that uses all ten is sometimes refused. */
    private static final int CHANNELS_PER_SESSION = 6;

    private static final Duration OPEN_TIMEOUT = Duration.ofMinutes(2);

    private record Link(ClientSession session, Semaphore channels) {}

    private final Ssh ssh;
    private final Route route;
    private final List<Link> links = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final ReentrantLock choosing = new ReentrantLock();

    Connection(Ssh ssh, Route pinned, ClientSession first) {
        this.ssh = ssh;
        this.route = pinned;
        add(first);
    }

    /** With the one host key that it showed, and the one credential that it accepted. */
    public Route route() {
        return route;
    }

    public boolean isOpen() {
        return links.stream().allMatch(link -> link.session.isOpen());
    }

    /** The action runs on the network's thread when the link ends, for whatever reason. */
    public void onEnd(Runnable action) {
        ended.thenRun(action).exceptionally(failure -> null);
    }

    private Link add(ClientSession session) {
        Link link = new Link(session, new Semaphore(CHANNELS_PER_SESSION));
        links.add(link);
        session.addCloseFutureListener(closed -> ended.complete(true));
        return link;
    }

    /**
     * Starts a command line in the login's shell. The streams are written to from another thread, and
     * closed when the command's output ends.
     *
     * @throws IOException if the link is lost; the command may have started all the same
     */
    public RemoteProcess start(String commandLine, OutputStream out, OutputStream err)
            throws IOException, InterruptedException {
        Link link = freeLink();
        CommandChannel channel = CommandChannel.on(link.session, RemoteProcess.announcing(commandLine));
        channel.addCloseFutureListener(closed -> link.channels.release());
        RemoteProcess process = new RemoteProcess(channel, out, err);
        AtomicReference<IOException> failure = new AtomicReference<>();
        // Not to be interrupted half-way: a command that has started must be known, so that it can be stopped.
        Concurrently.shielded(() -> {
            try {
                Futures.verified(channel.open(), OPEN_TIMEOUT);

            } catch (IOException e) {
                failure.set(e);
            }
        });
        if (failure.get() != null && !process.hasEnded()) {
            channel.close(true);
            throw failure.get();
        }
        return process;
    }

    /** See {@link PortForward#open}. Servers do not count such channels against their limit. */
    public Optional<InetSocketAddress> forward(String host, int port) throws IOException, InterruptedException {
        return PortForward.open(links.get(0).session, host, port);
    }

    public Sftp sftp() throws IOException, InterruptedException {
        Link link = freeLink();
        return new Sftp(link.session, link.channels::release);
    }

    private Link freeLink() throws InterruptedException, IOException {
        choosing.lockInterruptibly();
        try {
            // A link that was lost is not mended in silence: whatever ran over it may have died with it.
            if (!isOpen()) {
                throw new IOException("the connection is closed");
            }
            for (Link link : links) {
                if (link.channels.tryAcquire()) {
                    return link;
                }
            }
            Link another = add(ssh.open(route).session());
            another.channels.acquire();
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
