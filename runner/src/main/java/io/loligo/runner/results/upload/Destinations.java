package io.loligo.runner.results.upload;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.provisioner.ObjectStore;
import io.loligo.runner.remote.ssh.Login;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.UserSsh;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses the value of {@code --archive-upload}.
 *
 * @param objectStore the cloud's object store, if it has one and {@link #needsCloud} is true of the destination
 */
public record Destinations(Environment environment, Ssh ssh, UserSsh userSsh, Optional<ObjectStore> objectStore) {
    /** The default destination: a container that Loligo names, in the cloud's object store. */
    public static final String DEFAULT = "";

    private static final String SWIFT = "swift://";
    private static final String HOST = "(?:(?<user>[^@/:]+)@)?(?:\\[(?<ip>[^]]+)]|(?<host>[^@/:]+))";
    private static final Pattern SFTP_URL =
            Pattern.compile("sftp://" + HOST + "(?::(?<port>[0-9]{1,5}))?(?<path>/.*|)");
    private static final Pattern SCP_STYLE = Pattern.compile(HOST + "(?<port>):(?<path>.*)");

    public static boolean needsCloud(String destination) {
        return destination.equals(DEFAULT) || destination.startsWith(SWIFT);
    }

    public Destination parse(String destination, boolean isPrivate) {
        if (needsCloud(destination)) {
            // Access is set for a whole container, so private runs need one of their own.
            String path = destination.equals(DEFAULT)
                    ? (isPrivate ? "loligo-private" : "loligo")
                    : destination.substring(SWIFT.length());
            ObjectStore store = objectStore.orElseThrow(
                    () -> new InputException(
                            "This cloud has no object store to upload to. Give --archive-upload a directory or user@host:path."));
            return new ContainerDestination(
                    store,
                    path,
                    isPrivate ? ObjectStore.Access.PRIVATE : ObjectStore.Access.PUBLIC,
                    destination.equals(DEFAULT));
        }
        Matcher url = SFTP_URL.matcher(destination);
        if (url.matches()) {
            return sftp(url);
        }
        if (destination.contains("://")) {
            throw new InputException("Cannot upload to " + destination
                    + ". Give a directory, user@host:path, sftp://user@host:port/path or swift://container.");
        }
        Matcher scp = SCP_STYLE.matcher(destination);
        return scp.matches()
                ? sftp(scp)
                : new DirectoryDestination(
                        environment.path(destination).toAbsolutePath().normalize());
    }

    private Destination sftp(Matcher parts) {
        String port = requireNonNullElse(parts.group("port"), "");
        Route route = userSsh.route(
                new Login(
                        Optional.ofNullable(parts.group("user")),
                        requireNonNullElse(parts.group("ip"), parts.group("host")),
                        Optional.of(port).filter(digits -> !digits.isEmpty()).map(Integer::valueOf)),
                environment.login());
        if (route.trust().needsConfirmation()) {
            throw new InputException("The host key of " + route.address().host()
                    + " is not in your known_hosts. Log in once with ssh to check and record it.");
        }
        String path = parts.group("path").replaceAll("^/?~(/|$)", "").replaceAll("(?<=.)/+$", "");
        return new SftpDestination(ssh, route, path.isEmpty() ? "." : path);
    }
}
