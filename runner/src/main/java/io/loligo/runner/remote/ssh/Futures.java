package io.loligo.runner.remote.ssh;

import com.google.common.base.Throwables;
import io.loligo.facets.Words;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.apache.sshd.common.future.CancelOption;
import org.apache.sshd.common.future.VerifiableFuture;

/** Waits for MINA's futures, and converts their errors to standard Java exceptions. */
final class Futures {
    private Futures() {}

    /**
     * Waits and unwraps errors. MINA reports an interrupt as an I/O error, and wraps real errors in its own messages.
     */
    static <T> T verified(VerifiableFuture<T> future, Duration limit) throws IOException, InterruptedException {
        try {
            return future.verify(limit, CancelOption.CANCEL_ON_INTERRUPT, CancelOption.CANCEL_ON_TIMEOUT);
        } catch (IOException e) {
            Throwable root = Throwables.getRootCause(e);
            if (Thread.interrupted() || root instanceof InterruptedException) {
                throw new InterruptedException();
            }
            if (root instanceof UnresolvedAddressException) {
                throw new IOException("the host name is unknown", e);
            }
            throw new IOException(
                    root instanceof TimeoutException ? "no answer within " + Words.duration(limit) : Words.cause(root),
                    e);
        }
    }
}
