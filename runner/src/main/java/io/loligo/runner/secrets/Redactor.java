package io.loligo.runner.secrets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Texts;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Masks secrets in text and in streams: the values that it was given, and the credentials in any URL. */
public final class Redactor {
    public static final String MASK = "***";

    /** A redactor with no secret values, which masks only the credentials in URLs. */
    public static final Redactor URLS = new Redactor(Set.of());

    private final Set<String> secrets;
    private final ByteSearch search;

    private Redactor(Set<String> secrets) {
        this.secrets = secrets;
        this.search = new ByteSearch(secrets.stream()
                .flatMap(secret -> Spellings.of(secret).stream())
                .distinct()
                .map(spelling -> spelling.getBytes(UTF_8))
                .toList());
    }

    /** Returns a redactor that masks these values too. */
    public Redactor and(Collection<String> more) {
        return secrets.containsAll(more)
                ? this
                : new Redactor(Stream.concat(secrets.stream(), more.stream()).collect(toSet()));
    }

    public boolean knowsValues() {
        return !secrets.isEmpty();
    }

    public boolean findsAnyIn(String text) {
        return !text(text).equals(text);
    }

    public String text(String text) {
        if (secrets.isEmpty() && !UrlCredentials.mayBeIn(text)) {
            return text;
        }
        byte[] bytes = text.getBytes(UTF_8);
        List<Span> spans = find(bytes, 0, bytes.length, true);
        if (spans.isEmpty()) {
            return text;
        }
        StringBuilder masked = new StringBuilder();
        int done = 0;
        for (Span span : spans) {
            masked.append(new String(bytes, done, span.start() - done, UTF_8)).append(MASK);
            done = span.end();
        }
        return masked.append(new String(bytes, done, bytes.length - done, UTF_8))
                .toString();
    }

    public Mapping config(Mapping config) {
        return findsAnyIn(config.toString()) ? Texts.change(config, (path, text) -> text(text)) : config;
    }

    /**
     * Returns a stream that masks what goes to the sink. It holds an unfinished line back until the line ends or the
     * stream is closed.
     */
    public OutputStream lines(OutputStream sink) {
        return new RedactingStream(this, sink, false);
    }

    /**
     * As {@link #lines}, for a file's content. A binary file keeps its length, so that a core dump or a tar file stays
     * readable.
     */
    public OutputStream file(OutputStream sink) {
        return new RedactingStream(this, sink, true);
    }

    /** Returns the greatest length, in bytes, that a match can have. */
    int reach() {
        return Math.max(search.longestPattern(), UrlCredentials.LONGEST_URL);
    }

    /** Returns the spans to mask, sorted and without overlaps. Their offsets are relative to {@code from}. */
    List<Span> find(byte[] bytes, int from, int to, boolean inUrls) {
        List<Span> found = new ArrayList<>();
        search.find(bytes, from, to, found);
        if (inUrls && UrlCredentials.mayBeIn(bytes, from, to)) {
            UrlCredentials.find(new String(bytes, from, to - from, ISO_8859_1), found);
        }
        found.sort(Comparator.comparingInt(Span::start));
        List<Span> joined = new ArrayList<>();
        for (Span span : found) {
            int last = joined.size() - 1;
            if (last >= 0 && span.start() < joined.get(last).end()) {
                joined.set(
                        last,
                        new Span(
                                joined.get(last).start(),
                                Math.max(span.end(), joined.get(last).end())));
            } else {
                joined.add(span);
            }
        }
        return joined;
    }

    @Override
    public String toString() {
        return "a redactor of " + Words.count(secrets.size(), "value");
    }
}
