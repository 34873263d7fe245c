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

/** The connection to one machine over the life of a job. It logs in, reports a lost connection, and reconnects. */
final class Link implements AutoCloseable {
    /**
     * The timeout of the single reconnection after an unexpected loss, which only serves to stop commands and fetch
     * files.
     */
    private static final Duration RECONNECT_TIMEOUT = Duration.ofSeconds(15);

    /**
     * The pause after refused logins. OpenSSH 9.8 penalises each by this long, and blocks a client whose penalties add
     * up.
     */
    private static final Duration AFTER_REFUSALS = Duration.ofSeconds(5);

    private static final int REFUSALS_WITHOUT_PAUSE = 2;
    private static final Pattern BOOTING =
            Pattern.compile("(?i)booting|pam_nologin|come back later|try again later|going down");

    /** How long to retry the login after a loss that a task allows. Teuthology uses the same limit. */
    private static final Duration RELOGIN_TIMEOUT = Duration.ofSeconds(30);

    /** A connection, and the result of probing the machine over it. */
    record Session(Connection connection, Probe probe) {}

    private final Machine machine;
    private final Access access;
    private final Optional<String> adviceIfUnreachable;
    private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
    private final AtomicInteger lossesExpected = new AtomicInteger();
    private final AtomicInteger lossesAllowed = new AtomicInteger();
    /** Connections whose loss is not a failure, since a task allowed or caused it. */
    private final Set<Connection> toleratedLosses = ConcurrentHashMap.newKeySet();

    private final ReentrantLock reconnecting = new ReentrantLock();
    private volatile Runnable onLoss = () -> {};
    private volatile @Nullable Session current;
    /** A connection that belongs to an {@link AdminConnection}, and that outlives the job. */
    private volatile @Nullable Connection shared;

    /** The shell for Loligo's own steps, which belongs to the owner of the connection. */
    private volatile Optional<StepShell> stepShell = Optional.empty();

    private boolean cannotReconnect;
    private volatile boolean hasAnswered;

    Link(Machine machine, Access access, Optional<String> adviceIfUnreachable) {
        this.adviceIfUnreachable = adviceIfUnreachable;
        this.machine = machine;
        this.access = access;
    }

    /**
     * Logs in for the first time. Returns the reason if the machine was not ready in time.
     *
     * @param retryFor how long to retry a machine that does not answer
     */
    Optional<String> open(Duration retryFor) throws InterruptedException {
        Optional<AdminConnection> login = access.openLogins().apply(machine);
        if (login.isPresent()) {
            shared = login.get().session().connection;
            adopt(login.get().session());
            stepShell = login.get().stepShell();
            return Optional.empty();
        }
        Deadline deadline = Deadline.after(access.timeout());
        Route route = access.routes().apply(machine);
        Optional<String> obstacle = logIn(route, access.timeout(), retryFor, probe -> true);
        // A first boot may replace the host key after the login, so log in again to check and pin the final key.
        return obstacle.isEmpty()
                        && session().probe.sawFirstBoot()
                        && route.trust().isOpen()
                ? reopen(route, Collections.max(List.of(deadline.remaining(), RELOGIN_TIMEOUT)))
                : obstacle;
    }

    /** Logs in afresh, and accepts only these host keys. */
    Optional<String> reopen(List<String> hostKeys) throws InterruptedException {
        return reopen(session().connection.route().withHostKeys(hostKeys), RELOGIN_TIMEOUT);
    }

    private Optional<String> reopen(Route route, Duration limit) throws InterruptedException {
        toleratedLosses.add(session().connection);
        session().connection.close();
        return logIn(route, limit, limit, probe -> true);
    }

    static boolean soundsLikeBooting(String serverWords) {
        return BOOTING.matcher(serverWords).find();
    }

    /** Sets the action for an unexpected loss of the connection. It may run on the network thread. */
    void onLoss(Runnable action) {
        onLoss = action;
    }

    Optional<StepShell> stepShell() {
        return stepShell.filter(StepShell::isOpen);
    }

    void use(StepShell shell) {
        stepShell = Optional.of(shell);
    }

    /** Returns the latest session, which may be closed. */
    Session session() {
        return requireNonNull(current);
    }

    /**
     * Returns an open session, reconnecting if needed. Reconnecting hides no failure, since an unexpected loss has
     * already made the job dead.
     */
    Session live() throws IOException, InterruptedException {
        if (!session().connection.isOpen()) {
            Deadline deadline = Deadline.after(RELOGIN_TIMEOUT);
            reconnecting.lockInterruptibly();
            try {
                if (!session().connection.isOpen() && lossesExpected.get() == 0) {
                    reconnect(deadline);
                }
            } finally {
                reconnecting.unlock();
            }
        }
        Session session = session();
        if (!session.connection.isOpen()) {
            throw new IOException("the connection is closed");
        }
        return session;
    }

    private void reconnect(Deadline deadline) throws InterruptedException {
        if (lossesAllowed.get() > 0) {
            logInAgain(deadline.remaining(), deadline.remaining());
        } else if (!cannotReconnect && toleratedLosses.contains(session().connection)) {
            cannotReconnect = !logInAgain(RELOGIN_TIMEOUT, RELOGIN_TIMEOUT);
        } else if (!cannotReconnect) {
            onLoss.run();
            cannotReconnect = !logInAgain(RECONNECT_TIMEOUT, Duration.ZERO);
        }
    }

    @CanIgnoreReturnValue
    private boolean logInAgain(Duration limit, Duration retryFor) throws InterruptedException {
        try {
            return logIn(session().connection.route(), limit, retryFor, probe -> true)
                    .isEmpty();
        } catch (UnavailableException e) {
            return false;
        }
    }

    /** Allows the connection to be lost until the returned action is run. */
    Runnable allowLoss() {
        lossesAllowed.incrementAndGet();
        return () -> {
            if (!session().connection.isOpen()) {
                toleratedLosses.add(session().connection);
            }
            lossesAllowed.decrementAndGet();
        };
    }

    /** Reports a loss that ended a command whose task does not handle losses, even though another task allows them. */
    void reportLoss(Session lost) {
        if (lossesAllowed.get() > 0
                && lossesExpected.get() == 0
                && lost.equals(current)
                && !toleratedLosses.contains(lost.connection)) {
            onLoss.run();
        }
    }

    /** Runs work that stops the machine, then closes the connections, which a stopped machine cannot do itself. */
    void closeAfter(Context.Work work) throws InterruptedException {
        toleratedLosses.addAll(connections);
        work.run();
        connections.forEach(Connection::close);
    }

    /**
     * Runs work that may break the connection, then logs in again. The old connection is left open for the commands
     * that still use it.
     */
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

    /**
     * Logs in with retries, and returns the reason if that fails. On a booting machine most failures are temporary,
     * since sshd answers before the key is installed, and may restart.
     */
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
            // A booting server gets its key later. A first refusal by a jump host, target or lab host is final.
            if (current == null
                    && (machine.kind().isPreexisting() || !e.isFrom(route.address()))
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
        // The shell belongs to the earlier connection, which a reboot may have left silent.
        stepShell = Optional.empty();
        session.connection.onEnd(() -> {
            if (session.equals(current)
                    && lossesExpected.get() == 0
                    && lossesAllowed.get() == 0
                    && !toleratedLosses.contains(session.connection)) {
                onLoss.run();
            }
        });
    }

    /** Closes the connections. A shared one stays open, unless something of this job could still be using it. */
    @Override
    public void close() {
        lossesExpected.incrementAndGet();
        // A shared connection keeps its listeners, and through this one it would keep the whole job in memory.
        onLoss = () -> {};
        connections.stream()
                .filter(connection -> !(connection.equals(shared)
                        && connection.isIdleApartFrom(stepShell().isPresent() ? 1 : 0)))
                .forEach(Connection::close);
    }
}
