package io.loligo.provisioner.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Flow;

/** Downloads a URL that a job or the site file names. It sends no credentials to the server. */
public final class Download {
    private static final Duration SILENCE = Duration.ofMinutes(2);
    private static final int LONGEST_TEXT = 16 << 20;

    private Download() {}

    public static boolean isUrl(String text) {
        return text.matches("(?is)https?://.*");
    }

    /** Returns the text with the credentials removed from any URL in it. */
    public static String shown(String text) {
        return text.replaceAll("(https?://)[^/\\s]+@", "$1");
    }

    public static String text(String url) throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start("the download of " + shown(url));
                InputStream in = open(url)) {
            byte[] text = in.readNBytes(LONGEST_TEXT);
            if (in.read() >= 0) {
                throw new IOException("the reply is longer than " + (LONGEST_TEXT >> 20) + " MB");
            }
            return new String(text, UTF_8);
        } catch (IOException e) {
            throw failure(url, e);
        }
    }

    /** Downloads to a file. The file appears only once it is complete. */
    public static void save(String url, Path file) throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start("the download of " + shown(url));
                InputStream in = open(url)) {
            Path partial =
                    Files.createTempFile(PrivateFiles.directory(requireNonNull(file.getParent())), ".partial", "");
            try {
                Files.copy(in, partial, StandardCopyOption.REPLACE_EXISTING);
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw failure(url, e);
        }
    }

    /** Opens the URL as a stream. A read fails if the server stalls or the thread is interrupted. */
    public static InputStream open(String url) throws IOException, InterruptedException {
        HttpRequest request;
        try {
            HttpRequest.Builder builder =
                    HttpRequest.newBuilder(URI.create(url)).timeout(SILENCE);
            new Proxies(Environment.ofProcess())
                    .authorization(URI.create(url))
                    .ifPresent(credentials -> builder.header("Proxy-Authorization", credentials));

            request = builder.build();
        } catch (IllegalArgumentException e) {
            throw new InputException("'" + shown(url) + "' is not a valid http or https URL.", e);
        }
        HttpResponse<Flow.Publisher<List<ByteBuffer>>> response = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NORMAL)
                .proxy(new Proxies(Environment.ofProcess()))
                .build()
                .send(request, HttpResponse.BodyHandlers.ofPublisher());
        BodyStream body = new BodyStream(SILENCE);
        response.body().subscribe(body);
        if (response.statusCode() != 200) {
            body.close();
            throw new IOException("the server answered " + response.statusCode());
        }
        return body;
    }

    public static UnavailableException failure(String url, IOException cause) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        return new UnavailableException(
                "Cannot fetch " + shown(url) + ": "
                        + (cause instanceof ConnectException ? "no connection could be made" : Words.cause(cause))
                        + ". Check the address.",
                cause);
    }
}
