package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.system.Proxies;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.provisioner.waiting.Retries;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Handles connection pooling, timeouts and retries for all requests to a cloud. Throws for any reply that is not a
 * success.
 */
final class Transport {
    private static final Logger LOG = LoggerFactory.getLogger(Transport.class);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(15);
    private static final Duration REPLY_TIMEOUT = Duration.ofMinutes(2);
    private static final Duration STREAM_TIMEOUT = Duration.ofHours(6);
    private static final long SLOWEST_UPLOAD_BYTES_PER_SECOND = 100_000;
    /** Limits concurrent requests, because bursts make clouds fail. */
    private static final int REQUESTS_AT_ONCE = 16;

    /**
     * How long to retry if the cloud has never answered. It is short, because a wrong URL is likelier than an outage.
     */
    private static final Duration FIRST_CONTACT = Duration.ofSeconds(2);

    private static final int MAX_REDIRECTS = 5;

    private final Duration replyTimeout;
    private final Proxies proxies;
    private final HttpClient client;
    private volatile boolean hasAnswered;
    private final Semaphore slots = new Semaphore(REQUESTS_AT_ONCE, true);

    Transport(CloudAccount account) {

        this.proxies = new Proxies(account.http().environment());
        this.replyTimeout =
                Collections.max(List.of(REPLY_TIMEOUT, account.http().timeout().orElse(REPLY_TIMEOUT)));
        this.client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(CONNECT_TIMEOUT)
                .proxy(proxies)
                .sslContext(Tls.context(account))
                .build();
    }

    /** Sends the request. Failures are retried for up to {@code retryTimeout}, if a retry is safe and may help. */
    Reply send(Call call, Duration retryTimeout) throws InterruptedException {
        Deadline firstContact = Deadline.after(FIRST_CONTACT);
        BooleanSupplier mayBeReachable = () -> hasAnswered || !firstContact.passed();
        Reply reply;
        try (ReportedWait wait = ReportedWait.start("the cloud to answer " + call)) {
            reply = Retries.<Reply>within(call.isStream() ? Duration.ZERO : retryTimeout)
                    .afterResult(refused -> isTransient(refused, call)
                            && (mayBeReachable.getAsBoolean()
                                    || refused.getStatus() < 500
                                    || refused.retryAfter().isPresent()))
                    .afterFailure(IOException.class, broken -> mayRepeat(call, broken) && mayBeReachable.getAsBoolean())
                    .pausingAtLeast(Reply::retryAfter)
                    .send(() -> logged(call, wait));
        } catch (IOException e) {
            throw new UnavailableException("The cloud did not answer " + call + ": " + describe(e) + ".", e);
        }
        if (reply.getStatus() >= 300) {
            throw refusal(call, reply);
        }
        hasAnswered = true;
        return reply;
    }

    private Reply logged(Call call, ReportedWait wait) throws IOException, InterruptedException {
        try {
            Reply reply = followingRedirects(call);
            LOG.debug("{}: {}", call, reply.getStatus());
            if (reply.getStatus() >= 400) {
                wait.saw("status " + reply.getStatus() + ", " + reply.errorMessage());
            }
            return reply;
        } catch (IOException e) {
            LOG.debug("{}: {}", call, e.toString());
            wait.saw(describe(e));
            throw e;
        }
    }

    /**
     * Follows redirects on the same host only. The JDK's redirect handling turns a POST into a GET, and would send the
     * token to any host.
     */
    private Reply followingRedirects(Call first) throws IOException, InterruptedException {
        Call call = first;
        for (int redirects = 0; ; redirects++) {
            Reply reply = once(call);
            Optional<URI> target = reply.redirect();
            if (target.isEmpty() || redirects == MAX_REDIRECTS || call.isStream()) {
                return reply;
            } else if (!call.url().getHost().equalsIgnoreCase(target.get().getHost())
                    || !List.of("https", call.url().getScheme())
                            .contains(target.get().getScheme())) {
                throw new ApiException(
                        call.toString(),
                        reply.getStatus(),
                        "it redirects to " + call.to(target.get())
                                + ". Loligo sends credentials only to the host that was named, and never from https to http.");
            }
            call = call.to(target.get());
        }
    }

    private static ApiException refusal(Call call, Reply reply) {
        return new ApiException(call.toString(), reply.getStatus(), reply.errorMessage());
    }

    private static boolean mayRepeat(Call call, IOException failure) {
        return !isUntrusted(failure)
                && (call.repeatable()
                        || failure instanceof ConnectException
                        || failure instanceof HttpConnectTimeoutException);
    }

    private static boolean isUntrusted(IOException failure) {
        return Throwables.getCausalChain(failure).stream().anyMatch(CertificateException.class::isInstance);
    }

    private static boolean isTransient(Reply reply, Call call) {
        return switch (reply.getStatus()) {
            case 429 -> true;
            case 413 ->
                !refusal(call, reply).isOverQuota()
                        && reply.errorMessage().toLowerCase(Locale.ROOT).contains("rate");
            case 500, 502, 503, 504 -> call.repeatable();
            default -> false;
        };
    }

    private Reply once(Call call) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(call.url()).method(call.method(), call.body());
        call.headers().forEach(request::header);
        proxies.authorization(call.url()).ifPresent(credentials -> request.header("Proxy-Authorization", credentials));
        long seconds = call.isStream()
                ? STREAM_TIMEOUT.toSeconds()
                : replyTimeout.toSeconds() + call.body().contentLength() / SLOWEST_UPLOAD_BYTES_PER_SECOND;
        slots.acquire();
        Future<HttpResponse<byte[]>> response =
                client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            // Wait for a create even if interrupted, or it might take effect after the clean-up has finished.
            return new Reply(requireNonNull(
                    call.repeatable() || call.isStream()
                            ? response.get(seconds, TimeUnit.SECONDS)
                            : Uninterruptibles.getUninterruptibly(response, seconds, TimeUnit.SECONDS)));
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (TimeoutException e) {
            throw new HttpTimeoutException("no reply within " + Words.duration(Duration.ofSeconds(seconds)));
        } finally {
            response.cancel(true);
            slots.release();
        }
    }

    private static String describe(IOException failure) {
        if (Throwables.getRootCause(failure) instanceof UnresolvedAddressException) {
            return "the host name is unknown";
        }
        if (isUntrusted(failure)) {
            return "its certificate is not trusted (" + Words.cause(Throwables.getRootCause(failure))
                    + "); name its CA in 'cacert' or OS_CACERT";
        }
        if (Words.cause(failure).matches("(?s).*(certificate_required|bad_certificate|unknown_ca).*")) {
            return "it wants a client certificate that it trusts; name one in 'cert' and 'key'";
        }
        return failure instanceof ConnectException ? "no connection could be made" : Words.cause(failure);
    }
}
