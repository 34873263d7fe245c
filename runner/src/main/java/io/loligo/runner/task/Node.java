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
    /** The default timeout for a reboot. It is long enough for a server that tests its memory first. */
    Duration REBOOT_TIME = Duration.ofMinutes(20);
    /** The short name, as in the log and under {@code remote/}. */
    String name();

    List<Role> roles();

    /** Returns everything by which a user may refer to this node: its name, its addresses and its roles. */
    default List<String> names() {
        return Stream.concat(
                        Stream.of(name(), ssh().host(), address()),
                        roles().stream().map(Role::name))
                .distinct()
                .toList();
    }

    /** Reads the node's operating system and architecture, by running a command on it. */
    default NodeSystem system() throws InterruptedException {
        return NodeSystem.of(this);
    }

    /** Returns the host name or IP address at which the other nodes reach this one. */
    String address();

    /** Returns {@link #address} as an IP address. A host name is resolved on the node itself. */
    default String ipAddress() throws InterruptedException {
        return InetAddresses.isInetAddress(address())
                ? address()
                : output(
                                Command.script(
                                        "getent ahosts " + Command.quote(address())
                                                + " | awk '$1 !~ /^(127\\.|::1)/ {print $1; exit}' | grep . || hostname -I | cut -d' ' -f1 | grep . || echo 127.0.0.1"))
                        .strip();
    }

    /** Returns the host, port and user with which Loligo logs in to the node. */
    SshAddress ssh();

    /** Returns the device path of each of the node's volumes. */
    List<String> volumes();

    /**
     * Returns the path of {@code $TESTDIR}. Files in its {@code archive} subdirectory are fetched when the job ends.
     */
    String testDirectory();

    /** Returns the directory where a client role's file system is mounted, and under which its workunits run. */
    default String mountPoint(Role client) {
        return testDirectory() + "/mnt."
                + ((client.cluster().equals("ceph") ? "" : client.cluster() + ".") + client.id()).replace('/', '_');
    }

    /**
     * Runs a command, logs its output, and waits for it to exit. If the wait is interrupted, the command and its
     * children are stopped first.
     *
     * @throws TaskFailure if the command does not exit with status 0
     */
    void run(Command command) throws InterruptedException;

    /**
     * Like {@link #run(Command)}, but passes each line of standard output to the listener, and keeps standard input
     * open for the listener's replies.
     */
    void run(Command command, Listener listener) throws InterruptedException;

    /** Like {@link #run(Command)}, but returns the standard output instead of logging it. The output must be small. */
    String output(Command command) throws InterruptedException;

    /**
     * Like {@link #run(Command)}, but copies the standard output to the stream, byte for byte, instead of logging it.
     */
    void stream(Command command, OutputStream out) throws InterruptedException;

    /**
     * Runs a command and returns its result, whatever its exit status. Standard output and standard error are also
     * logged, and must be small.
     *
     * @throws InfrastructureFailure if the connection to the node breaks
     */
    Result execute(Command command) throws InterruptedException;

    /** The exit status and the output of a finished command. */
    record Result(Exit exit, String stdout, String stderr) {}

    /** Starts a command and returns at once. The caller writes its input, and must wait for it or stop it. */
    RunningCommand start(Command command, RunningCommand.Output stdout, RunningCommand.Output stderr)
            throws InterruptedException;

    /**
     * Forwards a TCP port of the node through SSH, so that no firewall has to be opened. Returns the address to connect
     * to instead, which accepts one connection within the next minute.
     *
     * @throws IOException if nothing listens on the port
     */
    InetSocketAddress forward(int port) throws IOException, InterruptedException;

    /** Returns the environment variables that every command on this node gets. */
    Map<String, String> variables();

    /** Sets an environment variable for all later commands of the job on this node. */
    void export(String variable, String value);

    /**
     * Copies the regular files below a directory of the node to the machine that runs Loligo.
     *
     * @param skipped receives the name of each file that is left out because its path would lead outside the target
     */
    void fetch(String directory, Path target, Consumer<String> skipped) throws InterruptedException;

    /** Copies one file of the node to the machine that runs Loligo. */
    default void get(String file, Path target) throws InterruptedException {
        try (OutputStream out = new FileOutputStream(target.toFile())) {
            stream(Command.of("cat", "--", file), out);
        } catch (IOException e) {
            throw new InfrastructureFailure("Cannot write " + target + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Copies a file or a directory from the machine that runs Loligo to the node. Executables stay executable. */
    default void put(Path source, String target) throws InterruptedException {
        Command copy = Files.isDirectory(source)
                ? Command.script("mkdir -p -- \"$TARGET\" && tar -C \"$TARGET\" -xf -")
                        .readingDirectory(source)
                : Command.script("mkdir -p -- \"$(dirname -- \"$TARGET\")\" && cat >\"$TARGET\""
                                + (Files.isExecutable(source) ? " && chmod +x -- \"$TARGET\"" : ""))
                        .reading(source);
        run(copy.with("TARGET", target).shownAs("copy " + source + " to " + target));
    }

    /** Removes a file or a directory tree as the login user, and retries as root if that fails. */
    default void remove(String path) throws InterruptedException {
        Command remove = Command.of("rm", "-rf", "--one-file-system", "--", path);
        try {
            run(remove);
        } catch (TaskFailure e) {
            run(remove.asRoot());
        }
    }

    /** Reboots the node, and returns when it is back with its volumes. Commands that were running are lost. */
    void reboot(Duration limit) throws InterruptedException;

    /** Runs work that may break the connection to the node, and then logs in again. */
    void reconnectAfter(Context.Work work) throws InterruptedException;

    /** Logs in again, retrying until the limit expires. */
    void reconnect(Duration limit) throws InterruptedException;

    /**
     * Tolerates a lost connection until the caller runs the returned callback: the job goes on, and the next command
     * logs in again. This is for a task that handles lost connections itself. A loss during a {@link #run} still ends
     * the job.
     */
    Runnable allowLostLink();

    /**
     * Records that the job cannot undo its changes to the machine, so that no later job gets the machine. A lab marks
     * it as down.
     */
    void markUnfit(String reason);

    /** Returns whether {@link #powerOff} and {@link #powerOn} work, as they do for OpenStack and libvirt machines. */
    boolean hasPowerControl();

    /** Cuts the machine's power, with no shutdown. Its disks are kept. Commands that were running are lost. */
    void powerOff() throws InterruptedException;

    /** Starts the machine if it is off. {@link #reconnect} waits until it has booted. */
    void powerOn() throws InterruptedException;

    /** Returns the output of the machine's serial console, or empty if the console cannot be read. */
    Optional<String> console() throws InterruptedException;

    /** Receives the lines of a command's standard output. It is called on the network thread, so it must not block. */
    interface Listener {
        /**
         * Handles one line. Each string passed to {@code reply} becomes a line of the command's standard input. The
         * listener may keep {@code reply} and call it later.
         */
        void hear(String line, Consumer<String> reply);
    }
}
