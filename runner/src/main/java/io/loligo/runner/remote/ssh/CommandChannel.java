package io.loligo.runner.remote.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.sshd.client.channel.ChannelExec;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.io.IoWriteFuture;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.util.buffer.Buffer;

/**
 * A command's channel, which batches SSH window adjustments. MINA's own channel sends one for every packet of output,
 * which slows both ends.
 */
final class CommandChannel extends ChannelExec {
    private final AtomicLong consumedBytes = new AtomicLong();
    private volatile boolean paused;

    private volatile boolean refused;

    private CommandChannel(String commandLine, Map<String, String> variables) {
        super(commandLine, UTF_8, null, variables);
    }

    /** The caller must still open the channel. */
    static CommandChannel on(ClientSession session, String commandLine, Map<String, String> variables)
            throws IOException {
        CommandChannel channel = new CommandChannel(commandLine, variables);
        try {
            session.getService(ConnectionService.class).registerChannel(channel);
        } catch (IllegalStateException e) {
            throw new IOException("the connection is closed", e);
        }
        return channel;
    }

    @Override
    protected void doWriteData(byte[] data, int offset, long length) throws IOException {
        if (isClosing()) {
            return;
        }
        CipherWarmUp.startIfLarge(length);
        getOut().write(data, offset, (int) length);
        consumedBytes.addAndGet(length);
        adjustWindow();
    }

    @Override
    public IoWriteFuture writePacket(Buffer packet) throws IOException {
        CipherWarmUp.startIfLarge(packet.available());
        return super.writePacket(packet);
    }

    /** Pauses output by withholding window adjustments. The connection's other channels are not affected. */
    void pause(boolean wanted) throws IOException {
        paused = wanted;
        adjustWindow();
    }

    @Override
    public void handleOpenFailure(Buffer reply) {
        refused = true;
        super.handleOpenFailure(reply);
    }

    /** Whether the server refused to open the channel, in which case the command has certainly not started. */
    boolean wasRefused() {
        return refused;
    }

    boolean isPaused() {
        return paused;
    }

    private void adjustWindow() throws IOException {
        if (!paused && !isClosing() && consumedBytes.get() > getLocalWindow().getMaxSize() / 4) {
            getLocalWindow().release(consumedBytes.getAndSet(0));
        }
    }
}
