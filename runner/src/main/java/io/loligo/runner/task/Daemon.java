package io.loligo.runner.task;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A program that a job keeps running for a role. Other tasks look the daemon up by that role. If it exits when no task
 * has stopped it, the job fails.
 */
public final class Daemon {
    private static final Duration READY_TIME = Duration.ofMinutes(2);

    private final Role role;
    private final Optional<Pattern> ready;
    private final Semaphore readiness = new Semaphore(0);
    private @Nullable Held held;
    private volatile boolean running = true;
    private volatile boolean struck;

    public enum Verb {
        /** Sends SIGTERM, and SIGKILL if the daemon still runs a minute later. */
        STOP,
        KILL,
        PAUSE,
        RESUME,
        START,
        RESTART;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The roles for which the tasks planned so far will start daemons. */
    private static final class Planned {
        final Set<Role> roles = new LinkedHashSet<>();
    }

    private static final class Started {
        final Map<Role, Daemon> byRole = new ConcurrentHashMap<>();
    }

    private Daemon(Role role, Optional<Pattern> ready) {
        this.role = role;
        this.ready = ready;
    }

    /** Declares during planning that a task will start a daemon for the role, so that {@link #select} finds it. */
    public static void announce(Plan plan, Role role) {
        plan.shared(Planned.class, Planned::new).roles.add(role);
    }

    /**
     * Returns the announced roles that match the names. A name is a role, a type of role, or a pattern such as
     * {@code osd.*}. A YAML null or an empty list selects all.
     */
    public static List<Role> select(Plan plan, Value names) {
        Set<Role> known = plan.shared(Planned.class, Planned::new).roles;
        Set<Role> chosen = new LinkedHashSet<>(names.asOneOrMore().isEmpty() ? known : List.of());
        for (Value name : names.asOneOrMore()) {
            String wanted = name.asText("a role").replaceAll("\\.\\*$", "");
            List<Role> found = known.stream()
                    .filter(role -> role.answersTo(wanted)
                            || role.name().startsWith(wanted + ".")
                            || wanted.equals("ceph." + role.name()))
                    .toList();
            if (found.isEmpty()) {
                throw name.origin()
                        .problem("no earlier task starts a daemon for " + name.kind() + ". "
                                + Words.suggest(
                                        wanted, known.stream().map(Role::name).toList()));
            }
            chosen.addAll(found);
        }
        return List.copyOf(chosen);
    }

    /**
     * Starts a daemon that runs until the task is unwound. The command must stay in the foreground.
     *
     * @param ready if present, each start waits for a line of output that contains a match
     * @param gently whether unwinding sends SIGTERM before SIGKILL
     */
    public static void start(
            Context context, Node node, Role role, Command command, Optional<Pattern> ready, boolean gently)
            throws InterruptedException {
        Daemon daemon = new Daemon(role, ready);
        Map<Role, Daemon> all = context.shared(Started.class, Started::new).byRole;
        if (all.putIfAbsent(role, daemon) != null) {
            throw new InputException("The role " + role + " has a daemon already. Give each daemon a role of its own.");
        }
        context.onUnwind(() -> all.remove(role));
        Command supervised = Script.of(Daemon.class, "daemon.sh")
                .withChanges()
                .call("supervise", "exec 2>&1\n" + command.text(), gently ? "TERM" : "KILL")
                .with("LOLIGO_ROLE", role.name())
                .shownAs(command.shown())
                .labelled("daemon " + role);
        daemon.held = Held.start(context, node, command.needsRoot() ? supervised.asRoot() : supervised, line -> {
            if (ready.filter(pattern -> pattern.matcher(line).find()).isPresent()) {
                daemon.readiness.release();
            }
        });
        daemon.awaitReady();
    }

    public static Daemon of(Context context, Role role) {
        return Optional.ofNullable(
                        context.shared(Started.class, Started::new).byRole.get(role))
                .orElseThrow(() -> new InputException(
                        "The daemon of " + role + " has been unwound. Start it outside the group that ended."));
    }

    public boolean isRunning() {
        return running;
    }

    /** Returns true if a task has ever stopped, killed, paused or resumed this daemon. */
    public boolean wasStruck() {
        return struck;
    }

    /**
     * Carries out the action, and returns when it is done. Starting a running daemon, or stopping a stopped one, does
     * nothing.
     */
    public synchronized void tell(Verb verb) throws InterruptedException {
        if (verb == Verb.RESTART) {
            tell(Verb.STOP);
            tell(Verb.START);
        } else if (verb != Verb.START || !running) {
            struck = true;
            readiness.drainPermits();
            running = verb == Verb.START || (running && verb != Verb.STOP && verb != Verb.KILL);
            requireNonNull(held).ask(verb.word());
            if (verb == Verb.START) {
                awaitReady();
            }
        }
    }

    private void awaitReady() throws InterruptedException {
        Deadline deadline = Deadline.after(READY_TIME);
        try (ReportedWait wait = ReportedWait.start("the daemon " + role + " to print '"
                + ready.map(Pattern::pattern).orElse("") + "'")) {
            while (ready.isPresent() && !readiness.tryAcquire(200, TimeUnit.MILLISECONDS)) {
                if (requireNonNull(held).hasEnded() || deadline.passed()) {
                    held.release();
                    throw new TaskFailure("The daemon " + role + " printed no line that matches '" + ready.get()
                            + "' within " + deadline);
                }
            }
        }
    }
}
