package io.loligo.runner.remote.ssh;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.system.Lines;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * A running {@code ProxyCommand}. MINA needs a socket, so the command's input and output are relayed through one on
 * loopback.
 */
final class ProxyProcess implements AutoCloseable {
    private static final int LONGEST_COMPLAINT = 500;

    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final Process process;
    private final Thread errorReader;
    private volatile String errorMessage = "";

    ProxyProcess(ProcessBuilder command) throws IOException {
        try {
            this.process = command.start();
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        this.errorReader = relay(() -> {
            try (OutputStream lines = new Lines(this::noteComplaint)) {
                process.getErrorStream().transferTo(lines);
            }
        });
        relay(this::serveOneConnection);
    }

    InetSocketAddress address() {
        return new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort());
    }

    /** Returns the end of the command's standard error, after waiting up to a second for it to finish. */
    String errorMessage() throws InterruptedException {
        errorReader.join(Duration.ofSeconds(1).toMillis());
        return errorMessage;
    }

    /** Whether the shell could not find or start the command, so that retrying is useless. */
    boolean couldNotStart() throws InterruptedException {
        return process.waitFor(1, TimeUnit.SECONDS) && (process.exitValue() == 126 || process.exitValue() == 127);
    }

    private void noteComplaint(String line) {
        errorMessage = StringUtils.right((errorMessage + " " + Words.plain(line)).strip(), LONGEST_COMPLAINT);
    }

    private void serveOneConnection() throws IOException {
        try (Socket socket = listener.accept()) {
            listener.close();
            socket.setTcpNoDelay(true);
            relay(() -> copy(socket.getInputStream(), process.getOutputStream()));
            copy(process.getInputStream(), socket.getOutputStream());
        }
    }

    private static void copy(InputStream from, OutputStream to) throws IOException {
        try (to) {
            byte[] buffer = new byte[64 * 1024];
            for (int length = from.read(buffer); length >= 0; length = from.read(buffer)) {
                to.write(buffer, 0, length);
                to.flush();
            }
        }
    }

    private interface Transfer {
        void run() throws IOException;
    }

    @CanIgnoreReturnValue
    private static Thread relay(Transfer transfer) {
        Thread thread = new Thread(
                () -> {
                    try {
                        transfer.run();
                    } catch (IOException e) {
                        // One end has closed, and the SSH session learns of that from its socket.
                    }
                },
                "ssh-proxy");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroy);
        process.toHandle().destroy();
        IOUtils.closeQuietly(listener);
    }
}
