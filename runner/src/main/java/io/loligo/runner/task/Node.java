package io.loligo.runner.task;

import com.google.common.net.InetAddresses;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.SshAddress;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A machine of the job. Any number of threads may use it at once. */
public interface Node {
    /** Enough for a server that tests its memory first. */
    Duration REBOOT_TIME = Duration.ofMinutes(20);
    /** The short name, as in the log and under {@code remote/}. */
    String name();

    List<Role> roles();

    /** What a user may call it: its name, its addresses and its roles. */
    default List<String> names() {
        return Stream.concat(
                        Stream.of(name(), ssh().host(), address()),
                        roles().stream().map(Role::name))
                .distinct()
                .toList();
    }

    /** Asks the node what it runs. */
    default NodeSystem system() throws InterruptedException {
        return NodeSystem.of(this);
    }

    /** Where the other nodes reach it. */
    String address();

    /** As {@link #address}, but always as a number. The node itself looks a name up. */
    default String ipAddress() throws InterruptedException {
        return InetAddresses.isInetAddress(address())
                ? address()
                : output(
                                Command.script(
                                        "getent ahosts " + Command.quote(address())
                                                + " | awk '$1 !~ /^(127\\.|::1)/ {print $1; exit}' | grep . || hostname -I | cut -d' ' -f1 | grep . || echo 127.0.0.1"))
                        .strip();
    }

    /** Where Loligo reaches it, and as whom. */
    SshAddress ssh();

    /** The device path of each of its volumes. */
    List<String> volumes();

    /** The directory that {@code $TESTDIR} names. What a task puts in its {@code archive} is fetched at the end. */
    String testDirectory();

    /** Where a client role's file system is mounted, and its workunits run. */
    default String mountPoint(Role client) {
        return testDirectory() + "/mnt."
                + ((client.cluster().equals("ceph") ? "" : client.cluster() + ".") + client.id()).replace('/', '_');
    }

    /**
     * Runs a command, logging its output, and waits for it. If the wait is interrupted, the command and its children
     * are ended first.
     *
     * @throws TaskFailure unless it exits 0
     */
    void run(Command command) throws InterruptedException;

    /** As {@link #run(Command)}, and its input stays open for the listener's replies. */
    void run(Command command, Listener listener) throws InterruptedException;

    /** As {@link #run(Command)}, but returns the standard output, which must be small, in place of logging it. */
    String output(Command command) throws InterruptedException;

    /** As {@link #run(Command)}, but its standard output goes to the stream, byte for byte, in place of the log. */
    void stream(Command command, OutputStream out) throws InterruptedException;

    /**
     * Runs a command and says how it ended, whatever its status. Both of its outputs are logged, and must be small.
     *
     * @throws InfrastructureFailure if the link to the node breaks
     */
    Result execute(Command command) throws InterruptedException;

    /** A command that has ended. */
    record Result(Exit exit, String stdout, String stderr) {}

    /** Starts a command and returns at once. The caller writes its input, and must wait for it or stop it. */
    RunningCommand start(Command command, RunningCommand.Output stdout, RunningCommand.Output stderr)
            throws InterruptedException;

    /**
     * Connects to a TCP port of the node through SSH, so that no firewall needs to admit this machine. Returns the
     * address to dial in its place, which is good for one connection within a minute.
     *
     * @throws IOException if nothing listens there
     */
    InetSocketAddress forward(int port) throws IOException, InterruptedException;

    /** What each of its commands is told. */
    Map<String, String> variables();

    /** Adds to those, for the rest of the job. */
    void export(String variable, String value);

    /** Copies the regular files below a directory of the node to this machine. */
    void fetch(String directory, Path target, Consumer<String> skipped) throws InterruptedException;

    /** Copies one file of the node to this machine. */
    default void get(String file, Path target) throws InterruptedException {
        try (OutputStream out = new FileOutputStream(target.toFile())) {
            stream(Command.of("cat", "--", file), out);
        } catch (IOException e) {
            throw new InfrastructureFailure("Cannot write " + target + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Copies a file or a directory of this machine to that path on the node. Programs stay executable. */
    default void put(Path source, String target) throws InterruptedException {
        Command copy = Files.isDirectory(source)
                ? Command.script("mkdir -p -- \"$TARGET\" && tar -C \"$TARGET\" -xf -")
                        .readingDirectory(source)
                : Command.script("mkdir -p -- \"$(dirname -- \"$TARGET\")\" && cat >\"$TARGET\""
                                + (Files.isExecutable(source) ? " && chmod +x -- \"$TARGET\"" : ""))
                        .reading(source);
        run(copy.with("TARGET", target).shownAs("copy " + source + " to " + target));
    }

    /** Removes a file or a tree: as the login, or else as root. */
    default void remove(String path) throws InterruptedException {
        Command remove = Command.of("rm", "-rf", "--one-file-system", "--", path);
        try {
            run(remove);
        } catch (TaskFailure e) {
            run(remove.asRoot());
        }
    }

    /** Returns once it is back, with its volumes. Commands that were running are lost. */
    void reboot(Duration limit) throws InterruptedException;

    /** Runs work that may break the link to the node, and logs in afresh afterwards. */
    void reconnectAfter(Context.Work work) throws InterruptedException;

    /** Logs in afresh, and keeps trying for this long. */
    void reconnect(Duration limit) throws InterruptedException;

    /**
     * Until the result is run, a lost link does not end the job, and the next command logs in again. That is for a task
     * which judges losses itself. A loss that cuts off a {@link #run} still ends the job.
     */
    Runnable allowLostLink();

    /** Says that the job cannot undo what it did to the machine, so that no later job gets it. A lab marks it as down. */
    void markUnfit(String reason);

    /** Whether {@link #powerOff} and {@link #powerOn} work. They do for the machines of OpenStack and libvirt. */
    boolean hasPowerControl();

    /** Stops the machine at once, with no shutdown. Its disks stay. Commands that were running are lost. */
    void powerOff() throws InterruptedException;

    /** Starts the machine if it is off. {@link #reconnect} waits until it has booted. */
    void powerOn() throws InterruptedException;

    /** Empty where the machine's console cannot be read. */
    Optional<String> console() throws InterruptedException;

    /** Hears a command's standard output, on the network's thread, so it must not wait for anything. */
    interface Listener {
        /** What is given to {@code reply} becomes a line of the command's input. It may be kept and called later. */
        void hear(String line, Consumer<String> reply);
    }
}
