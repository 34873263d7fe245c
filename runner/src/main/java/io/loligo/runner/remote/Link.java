package io.loligo.runner.remote;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.Retries;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.LoginRefused;
import io.loligo.runner.remote.ssh.WrongHostKey;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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

    /** For a login after a loss that a task allows. Teuthology tries for as long. */
    private static final Duration RELOGIN_PATIENCE = Duration.ofSeconds(30);

    /** A connection, and what the machine said when it was made. */
    record Session(Connection connection, Probe probe) {}

    private final Machine machine;
    private final Access access;
    private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
    private final AtomicInteger lossesExpected = new AtomicInteger();
    private final AtomicInteger lossesAllowed = new AtomicInteger();
    /** Connections whose end is no fault, since a task allowed it or caused it. */
    private final Set<Connection> excused = ConcurrentHashMap.newKeySet();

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

    /** One that is open. A loss that no task allowed has made the job dead by now, so a new connection hides nothing. */
    Session live() throws IOException, InterruptedException {
        if (!session().connection.isOpen()) {
            Deadline deadline = Deadline.after(RELOGIN_PATIENCE);
            mending.lockInterruptibly();
            try {
                if (!session().connection.isOpen() && lossesExpected.get() == 0) {
                    mend(deadline);
                }
            } finally {
                mending.unlock();
            }
        }
        Session session = session();
        if (!session.connection.isOpen()) {
            throw new IOException("the connection is closed");
        }
        return session;
    }

    private void mend(Deadline deadline) throws InterruptedException {
        if (lossesAllowed.get() > 0) {
            logsIn(deadline.remaining(), deadline.remaining());
        } else if (!beyondMending && excused.contains(session().connection)) {
            beyondMending = !logsIn(RELOGIN_PATIENCE, RELOGIN_PATIENCE);
        } else if (!beyondMending) {
            onLoss.run();
            beyondMending = !logsIn(MEND_PATIENCE, Duration.ZERO);
        }
    }

    @CanIgnoreReturnValue
    private boolean logsIn(Duration limit, Duration retryFor) throws InterruptedException {
        try {
            return logIn(limit, retryFor, probe -> true).isEmpty();
        } catch (UnavailableException e) {
            return false;
        }
    }

    /** Until the result is run. */
    Runnable allowLoss() {
        lossesAllowed.incrementAndGet();
        return () -> {
            if (!session().connection.isOpen()) {
                excused.add(session().connection);
            }
            lossesAllowed.decrementAndGet();
        };
    }

    /** For a command whose task does not judge losses. That another task allows them must not hide its end. */
    void reportLoss(Session lost) {
        if (lossesAllowed.get() > 0
                && lossesExpected.get() == 0
                && lost.equals(current)
                && !excused.contains(lost.connection)) {
            onLoss.run();
        }
    }

    /** For work that stops the machine, which then cannot hang up by itself. */
    void closeAfter(Context.Work work) throws InterruptedException {
        excused.addAll(connections);
        work.run();
        connections.forEach(Connection::close);
    }

    /** Losing the connection during the work is no fault. The old one stays open if it can, for the commands that use it. */
    void renewAfter(Context.Work work, Duration limit, Predicate<Probe> wanted) throws InterruptedException {
        lossesExpected.incrementAndGet();
        try {
            work.run();
            Optional<String> obstacle = logIn(limit, limit, wanted);
            if (obstacle.isPresent()) {
                throw new InfrastructureFailure(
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
        Concurrently.within(
                limit,
                () -> entered.set(Retries.<Boolean>within(retryFor)
                        .afterResult(loggedIn -> !loggedIn)
                        .call(() -> tryToLogIn(wanted, obstacle))));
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
            if (session.equals(current)
                    && lossesExpected.get() == 0
                    && lossesAllowed.get() == 0
                    && !excused.contains(session.connection)) {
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
