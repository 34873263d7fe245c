package io.loligo.runner.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Sends lines to a command's input from a separate thread, since the network thread must never block. */
final class Replies implements AutoCloseable {
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    private @Nullable Thread writer;

    void send(String line) {
        lines.add(line);
    }

    void connect(OutputStream input) {
        writer = new Thread(() -> {
            try {
                while (true) {
                    input.write((lines.take() + "\n").getBytes(UTF_8));
                    input.flush();
                }
            } catch (IOException | InterruptedException e) {
                // The command has ended.
            }
        });
        writer.start();
    }

    @Override
    public void close() {
        if (writer != null) {
            writer.interrupt();
        }
    }
}
