package io.loligo.runner;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Picks ports for servers that a test starts as programs. The ports lie below the kernel's ephemeral range, so no
 * connection of another test can take a port before its server binds it, or while the server restarts.
 */
public final class TestPorts {
    private static final int FIRST = 10_000;
    private static final int COUNT = 10_000;

    /** The start depends on the process, so that two builds on one machine seldom try the same ports. */
    private static final AtomicLong NEXT =
            new AtomicLong(ProcessHandle.current().pid() * 101);

    private TestPorts() {}

    /** Returns a port that is free now, and that no earlier call returned. */
    public static int next() throws IOException {
        for (int tries = 0; tries < COUNT; tries++) {
            int port = FIRST + Math.floorMod(NEXT.getAndIncrement(), COUNT);
            if (isFree(port)) {
                return port;
            }
        }
        throw new BindException("All ports from " + FIRST + " to " + (FIRST + COUNT - 1) + " are in use.");
    }

    private static boolean isFree(int port) throws IOException {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (BindException e) {
            return false;
        }
    }
}
