package io.loligo.runner.node;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.ssh.Connection;
import io.loligo.runner.ssh.LoginRefused;
import io.loligo.runner.ssh.WrongHostKey;
import io.loligo.runner.task.Context;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The connection to one machine over the life of a job: the first login, its loss, and logins after that. */
final class Link implements AutoCloseable {
    /** For the one try after a loss, which is made only to end commands and to fetch files. */
    private static final Duration MEND_PATIENCE = Duration.ofSeconds(15);

    /** A machine that is not booting should answer at once. */
    private static final Duration GIVEN_PATIENCE = Duration.ofSeconds(3);

    /** A connection, and what the machine said when it was made. */
    record Session(Connection connection, Probe probe) {}

    private final Machine machine;
    private final Access access;
    private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
    private final AtomicInteger lossesExpected = new AtomicInteger();
    private final ReentrantLock mending = new ReentrantLock();
    private volatile Runnable onLoss = () -> {};
    private volatile @Nullable Session current;
    private boolean beyondMending;

    Link(Machine machine, Access access) {
        this.machine = machine;
        this.access = access;
    }

    /** Logs in for the first time. Returns what stood in the way, if the machine was not ready in time. */
    Optional<String> open() throws InterruptedException {
        boolean given = machine.kind().isStanding();
        return logIn(access.timeout(), given ? GIVEN_PATIENCE : access.timeout(), probe -> true);
    }

    /** The action runs on the network's thread. */
    void onLoss(Runnable action) {
        onLoss = action;
    }

    /** The latest, which may have been lost. */
    Session session() {
        return requireNonNull(current);
    }

    /** One that is open. A loss has made the job dead by now, so a new connection hides nothing. */
    Session live() throws IOException, InterruptedException {
        mending.lockInterruptibly();
        try {
            if (!session().connection.isOpen() && !beyondMending && lossesExpected.get() == 0) {
                onLoss.run();
                try {
                    beyondMending =
                            logIn(MEND_PATIENCE, Duration.ZERO, probe -> true).isPresent();
                } catch (UnavailableException e) {
                    beyondMending = true;
                }
            }
            if (!session().connection.isOpen()) {
                throw new IOException("the connection is closed");
            }
            return session();
        } finally {
            mending.unlock();
        }
    }

    /** Losing the connection during the work is no fault. The old one stays open if it can, for the commands that use it. */
    void renewAfter(Context.Work work, Duration limit, Predicate<Probe> wanted) throws InterruptedException {
        lossesExpected.incrementAndGet();
        try {
            work.run();
            Optional<String> obstacle = logIn(limit, limit, wanted);
            if (obstacle.isPresent()) {
                throw new UnavailableException(
                        machine.name() + " did not come back within " + Words.duration(limit) + ". " + obstacle.get());
            }
        } finally {
            lossesExpected.decrementAndGet();
        }
    }

    Duration timeout() {
        return access.timeout();
    }

    /** sshd answers before the key is installed, and may restart, so on a machine that boots any failure is worth another try. */
    private Optional<String> logIn(Duration limit, Duration retryFor, Predicate<Probe> wanted)
            throws InterruptedException {
        AtomicReference<String> obstacle = new AtomicReference<>("SSH did not answer.");
        AtomicBoolean entered = new AtomicBoolean();
        Concurrently.within(limit, () -> {
            Deadline deadline = Deadline.after(retryFor);
            do {
                entered.set(tryToLogIn(wanted, obstacle));
            } while (!entered.get() && deadline.pause());
        });
        return entered.get() ? Optional.empty() : Optional.ofNullable(obstacle.get());
    }

    private boolean tryToLogIn(Predicate<Probe> wanted, AtomicReference<String> obstacle) throws InterruptedException {
        Connection connection = null;
        try {
            connection = access.ssh()
                    .connect(
                            current == null
                                    ? access.routes().apply(machine)
                                    : session().connection.route());
            Optional<Probe> probe = Probe.of(machine, connection, obstacle);
            if (probe.filter(wanted).isPresent()) {
                adopt(new Session(connection, probe.get()));
                return true;
            }
            probe.ifPresent(old -> obstacle.set("It has not restarted."));
        } catch (WrongHostKey e) {
            throw e;
        } catch (UnavailableException e) {
            if (e instanceof LoginRefused && current == null && machine.kind().isStanding()) {
                throw e;
            }
            obstacle.set(Words.cause(e));
        } catch (IOException e) {
            obstacle.set("The connection broke.");
        } finally {
            if (connection != null && !connections.contains(connection)) {
                connection.close();
            }
        }
        return false;
    }

    private void adopt(Session session) {
        connections.add(session.connection);
        current = session;
        session.connection.onEnd(() -> {
            if (session.equals(current) && lossesExpected.get() == 0) {
                onLoss.run();
            }
        });
    }

    @Override
    public void close() {
        lossesExpected.incrementAndGet();
        connections.forEach(Connection::close);
    }
}
