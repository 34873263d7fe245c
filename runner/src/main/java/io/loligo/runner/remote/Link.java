package io.loligo.runner.remote;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.provisioner.waiting.Retries;
import io.loligo.runner.remote.ssh.CannotEverLogIn;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.LoginRefused;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.WrongHostKey;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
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
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The connection to one machine over the life of a job: the first login, its loss, and logins after that. */
final class Link implements AutoCloseable {
    /** For the one try after a loss, which is made only to end commands and to fetch files. */
    private static final Duration MEND_PATIENCE = Duration.ofSeconds(15);

    /** OpenSSH 9.8 holds each refused login against the client for this long, and shuts it out if they add up. */
    private static final Duration AFTER_REFUSALS = Duration.ofSeconds(5);

    private static final int REFUSALS_WITHOUT_PAUSE = 2;
    private static final Pattern BOOTING =
            Pattern.compile("(?i)booting|pam_nologin|come back later|try again later|going down");

    /** For a login after a loss that a task allows. Teuthology tries for as long. */
    private static final Duration RELOGIN_PATIENCE = Duration.ofSeconds(30);

    /** A connection, and what the machine said when it was made. */
    record Session(Connection connection, Probe probe) {}

    private final Machine machine;
    private final Access access;
    private final Optional<String> adviceIfUnreachable;
    private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
    private final AtomicInteger lossesExpected = new AtomicInteger();
    private final AtomicInteger lossesAllowed = new AtomicInteger();
    /** Connections whose end is no fault, since a task allowed it or caused it. */
    private final Set<Connection> excused = ConcurrentHashMap.newKeySet();

    private final ReentrantLock mending = new ReentrantLock();
    private volatile Runnable onLoss = () -> {};
    private volatile @Nullable Session current;
    private boolean beyondMending;
    private volatile boolean hasAnswered;

    Link(Machine machine, Access access, Optional<String> adviceIfUnreachable) {
        this.adviceIfUnreachable = adviceIfUnreachable;
        this.machine = machine;
        this.access = access;
    }

    /**
     * Logs in for the first time. Returns what stood in the way, if the machine was not ready in time.
     *
     * @param retryFor how long a machine that does not answer is tried again
     */
    Optional<String> open(Duration retryFor) throws InterruptedException {
        Deadline deadline = Deadline.after(access.timeout());
        Route route = access.routes().apply(machine);
        Optional<String> obstacle = logIn(route, access.timeout(), retryFor, probe -> true);
        // A first boot may replace the host key after it has let us in. The key to check and to pin is the final one.
        return obstacle.isEmpty()
                        && session().probe.sawFirstBoot()
                        && route.trust().isOpen()
                ? reopen(route, Collections.max(List.of(deadline.remaining(), RELOGIN_PATIENCE)))
                : obstacle;
    }

    /** Logs in afresh, and accepts only these host keys. */
    Optional<String> reopen(List<String> hostKeys) throws InterruptedException {
        return reopen(session().connection.route().withHostKeys(hostKeys), RELOGIN_PATIENCE);
    }

    private Optional<String> reopen(Route route, Duration limit) throws InterruptedException {
        excused.add(session().connection);
        session().connection.close();
        return logIn(route, limit, limit, probe -> true);
    }

    static boolean soundsLikeBooting(String serverWords) {
        return BOOTING.matcher(serverWords).find();
    }

    /** The action runs on the network's thread. */
    void onLoss(Runnable action) {
        onLoss = action;
    }

    /** The latest, which may have been lost. */
    Session session() {
        return requireNonNull(current);
    }

    /** Returns a session that is open. A loss that no task allowed has made the job dead by now, so a new connection hides nothing. */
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
            return logIn(session().connection.route(), limit, retryFor, probe -> true)
                    .isEmpty();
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
            Optional<String> obstacle = logIn(session().connection.route(), limit, limit, wanted);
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
    private Optional<String> logIn(Route route, Duration limit, Duration retryFor, Predicate<Probe> wanted)
            throws InterruptedException {
        AtomicReference<String> obstacle = new AtomicReference<>("SSH did not answer.");
        AtomicBoolean entered = new AtomicBoolean();
        AtomicInteger refusals = new AtomicInteger();
        try (ReportedWait wait = ReportedWait.start(
                machine.name() + " to be ready at " + route.address(),
                () -> requireNonNull(obstacle.get()) + adviceIfSilent())) {
            Concurrently.within(
                    limit,
                    () -> entered.set(Retries.<Boolean>within(retryFor)
                            .afterResult(loggedIn -> !loggedIn)
                            .pausingAtLeast(any -> Optional.of(AFTER_REFUSALS)
                                    .filter(pause -> refusals.get() > REFUSALS_WITHOUT_PAUSE))
                            .call(() -> tryToLogIn(route, wanted, obstacle, refusals))));
        }
        return entered.get() ? Optional.empty() : Optional.of(obstacle.get() + adviceIfSilent());
    }

    private String adviceIfSilent() {
        return hasAnswered
                ? ""
                : adviceIfUnreachable.map(advice -> " " + advice).orElse("");
    }

    private boolean tryToLogIn(
            Route route, Predicate<Probe> wanted, AtomicReference<String> obstacle, AtomicInteger refusals)
            throws InterruptedException {
        Connection connection = null;
        try {
            connection = access.ssh().connect(route);
            hasAnswered = true;
            Optional<Probe> probe = Probe.of(machine, connection, obstacle);
            if (probe.filter(wanted).isPresent()) {
                adopt(new Session(connection, probe.get()));
                return true;
            }
            probe.ifPresent(old -> obstacle.set("It has not restarted."));
        } catch (WrongHostKey | CannotEverLogIn e) {
            throw e;
        } catch (LoginRefused e) {
            hasAnswered = true;
            refusals.incrementAndGet();
            // A server that is booting gets its key later. A jump host, or a machine that has been up, does not.
            if (current == null
                    && (machine.kind().isStanding() || !e.isFrom(route.address()))
                    && !soundsLikeBooting(Words.cause(e))) {
                throw e;
            }
            obstacle.set(Words.cause(e));
        } catch (UnavailableException e) {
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
