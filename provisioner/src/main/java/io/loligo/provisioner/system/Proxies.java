package io.loligo.provisioner.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Selects a proxy from {@code http_proxy}, {@code https_proxy}, {@code all_proxy} and {@code no_proxy}, which Java
 * itself ignores.
 */
public final class Proxies extends ProxySelector {
    static {
        // Otherwise the JDK drops a proxy's password from the request for a tunnel.
        System.setProperty("jdk.http.auth.tunneling.disabledSchemes", "");
    }

    private final Environment environment;

    public Proxies(Environment environment) {
        this.environment = environment;
    }

    @Override
    public List<Proxy> select(URI url) {
        return List.of(proxyFor(url)
                .map(proxy -> new Proxy(
                        Proxy.Type.HTTP,
                        InetSocketAddress.createUnresolved(
                                proxy.getHost(), proxy.getPort() < 0 ? 80 : proxy.getPort())))
                .orElse(Proxy.NO_PROXY));
    }

    /** Returns the value for {@code Proxy-Authorization}, if the proxy's URL includes a user. */
    public Optional<String> authorization(URI url) {
        return proxyFor(url)
                .map(URI::getUserInfo)
                .map(user -> "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8)));
    }

    private Optional<URI> proxyFor(URI url) {
        String host = url.getHost().toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
        // Never proxy loopback: the proxy would reach its own, and the local cloud must work whatever the variables
        // say.
        if (host.matches("localhost|127(\\.[0-9]+){3}|::1")
                || Stream.of(variable("no_proxy")
                                .orElse("")
                                .toLowerCase(Locale.ROOT)
                                .split("[,\\s]+"))
                        .anyMatch(entry -> exempts(entry, host, url.getPort()))) {
            return Optional.empty();
        }
        return variable(url.getScheme() + "_proxy")
                .or(() -> variable("all_proxy"))
                .map(Proxies::parse);
    }

    private static URI parse(String written) {
        try {
            URI proxy = new URI(written.contains("://") ? written : "http://" + written);
            if (proxy.getHost() != null && proxy.getScheme().equals("http")) {
                return proxy;
            }
        } catch (URISyntaxException e) {
            // Reported below, without quoting the URL, which may hold a password.
        }
        throw new InputException(
                "A proxy variable is not of the form http://host:port. Correct it, or name this host in no_proxy.");
    }

    private static boolean exempts(String entry, String host, int port) {
        if (InetAddresses.isInetAddress(host) && AddressRanges.contains(entry, InetAddresses.forString(host))) {
            return true;
        }
        String domain = entry.replaceAll("^\\*?\\.", "");
        return entry.equals("*")
                || (!domain.isEmpty()
                        && Stream.of("." + host, "." + host + ":" + port)
                                .anyMatch(name -> name.endsWith("." + domain)));
    }

    private Optional<String> variable(String name) {
        return environment.get(name).or(() -> environment.get(name.toUpperCase(Locale.ROOT)));
    }

    @Override
    public void connectFailed(URI url, SocketAddress proxy, IOException cause) {}
}
