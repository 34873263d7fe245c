package io.loligo.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.secrets.Redactor;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Buffered standard output for results that may run to gigabytes. Unlike {@link Terminal}, it throws when the reader
 * closes the pipe.
 */
public final class Listing implements AutoCloseable {
    private final OutputStream out;

    Listing(OutputStream out) {
        this.out = new BufferedOutputStream(out, 1 << 16);
    }

    /** Thrown when the reader has closed the pipe, as {@code head} does. */
    public static final class BrokenPipe extends RuntimeException {}

    /** Writes text with the credentials of its URLs masked. A URL must not be split between two calls. */
    public void write(String text) {
        try {
            out.write(Redactor.URLS.text(text).getBytes(UTF_8));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void line(String text) {
        write(text);
        write("\n");
    }

    public void line(CanonicalJson json) {
        try {
            if (json.hasUrl()) {
                write(json.toString());
            } else {
                json.writeTo(out);
            }
            out.write('\n');
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static RuntimeException failure(IOException e) {
        return Words.cause(e).contains("Broken pipe")
                ? new BrokenPipe()
                : new UnavailableException("Cannot write the output: " + Words.cause(e) + ".", e);
    }

    @Override
    public void close() {
        try {
            out.flush();
        } catch (IOException e) {
            throw failure(e);
        }
    }
}
