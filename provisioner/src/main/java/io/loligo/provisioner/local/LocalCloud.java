package io.loligo.provisioner.local;

import com.sun.net.httpserver.HttpServer;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.CloudAccounts;
import io.loligo.provisioner.system.PrivateFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * The local cloud, running in this process. Uploaded objects persist in its directory after it stops; instances and
 * volumes do not.
 */
public final class LocalCloud implements AutoCloseable {
    /** The local cloud's name for {@code --cloud}, and in its own clouds.yaml. */
    public static final String NAME = "local";

    public static final String IMAGE = "local";
    static final String PROJECT = "local";

    private final Path directory;
    private final HttpServer http;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Router router = new Router();
    private final Instances instances;
    private final Volumes volumes;

    /** The local cloud's quotas and simulated boot time. A negative quota means unlimited. */
    public record Settings(int instances, int cores, int ram, int volumes, int gigabytes, Duration bootTime) {
        public static final Settings DEFAULT = new Settings(20, 80, 327_680, 100, 10_000, Duration.ZERO);

        /** Reads the site's {@code local_cloud} section. */
        public static Settings of(Mapping keys) {
            keys.allowOnly("'local_cloud'", List.of("instances", "cores", "ram", "volumes", "gigabytes", "boot_time"));
            int instances = keys.count("instances").orElse(DEFAULT.instances);
            int scale = Math.max(1, Math.min(1000, instances / DEFAULT.instances));
            return new Settings(
                    instances,
                    keys.count("cores").orElse(DEFAULT.cores * scale),
                    keys.count("ram").orElse(DEFAULT.ram * scale),
                    keys.count("volumes").orElse(DEFAULT.volumes * scale),
                    keys.count("gigabytes").orElse(DEFAULT.gigabytes * scale),
                    keys.duration("boot_time").orElse(DEFAULT.bootTime));
        }
    }

    /** Starts the cloud, on any free port if {@code port} is 0. */
    public LocalCloud(Path directory, int port, Settings settings) throws IOException {
        // Without this, each reply waits 40 ms for a TCP ACK. The JDK reads it once, when its server is first used.
        System.setProperty("sun.net.httpserver.nodelay", "true");
        this.directory = PrivateFiles.directory(directory.toAbsolutePath());
        this.http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 1024);
        this.volumes = new Volumes(this.directory.resolve("volumes"), settings);
        this.instances = new Instances(this.directory.resolve("instances"), settings, volumes, threads);

        String password = PrivateFiles.newSecret();
        Identity identity = new Identity(password, router);
        Networking networking = new Networking(router, instances);
        new Compute(instances, networking, settings).serve(router);
        volumes.serve(router);
        new ObjectStorage(this.directory.resolve("objects"), identity).serve(router);
        router.requireToken(identity::admits);
        http.createContext("/", router);
        http.setExecutor(threads);
        http.start();

        Map<String, String> auth = Map.of(
                "auth_url",
                url() + "/identity/v3",
                "username",
                Identity.USER,
                "password",
                password,
                "project_name",
                PROJECT);
        PrivateFiles.write(
                accountFile(directory), YamlWriter.write(Map.of("clouds", Map.of(NAME, Map.of("auth", auth)))));
    }

    /** Returns the account of the local cloud that runs in this directory, in this process or another. */
    public static CloudAccount account(Path directory) throws InterruptedException {
        return CloudAccounts.fromFile(accountFile(directory), Optional.of(NAME)).orElseThrow();
    }

    private static Path accountFile(Path directory) {
        return directory.resolve("clouds.yaml");
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + http.getAddress().getPort());
    }

    public CloudAccount account() throws InterruptedException {
        return account(directory);
    }

    public boolean isEmpty() {
        return instances.all().isEmpty() && volumes.isEmpty();
    }

    /** Returns the time since the last request. */
    public Duration idleTime() {
        return router.idleTime();
    }

    @Override
    public void close() throws IOException {
        http.stop(0);
        instances.close();
        volumes.clear();
        threads.shutdownNow();
    }
}
