package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Durations;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.ConsoleKeys;
import io.loligo.provisioner.libvirt.GuestSpec;
import io.loligo.runner.app.Drifter;
import io.loligo.runner.app.Submission;
import io.loligo.runner.remote.ssh.Login;
import io.loligo.runner.results.Coverage;
import io.loligo.runner.results.Facets;
import io.loligo.runner.results.Signature;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Jazzer's way into the parsers that Loligo has of its own. Bad input may be refused, but never crash. See docs/development.md. */
public final class Fuzz {
    private static final List<Consumer<String>> PARSERS = List.of(
            Fuzz::yaml,
            Durations::parse,
            Subset::parse,
            Login::parse,
            Signature::of,
            Facets::of,
            Submission::expiry,
            ConsoleKeys::in,
            text -> new Drifter(new Environment(Map.of("DRIFTER_LOOP_ARGS", text))).loop(List.of()),
            text -> Site.of(YamlReader.parse(text, "site").asMapping("it"), new Environment(Map.of()), warning -> {}),
            text -> GuestSpec.of(
                    Mapping.EMPTY, "vps", YamlReader.parse(text, "job").asMapping("it")),
            Fuzz::trace);

    private Fuzz() {}

    /** The first byte chooses the parser. */
    public static void fuzzerTestOneInput(byte[] input) {
        try {
            if (input.length > 0) {
                PARSERS.get((input[0] & 0xff) % PARSERS.size()).accept(new String(input, 1, input.length - 1, UTF_8));
            }
        } catch (InputException refused) {
            require(!refused.getMessage().isBlank(), "a refusal says why");
        }
    }

    /** What is written must read back the same. */
    private static void yaml(String text) {
        Value value = YamlReader.parse(text, "job");
        String written = YamlWriter.write(value);
        String back;
        try {
            back = CanonicalJson.of(YamlReader.parse(written, "copy"));
        } catch (InputException e) {
            back = e.getMessage();
        }
        require(back.equals(CanonicalJson.of(value)), written + " reads as " + back);
    }

    private static void trace(String text) {
        try {
            Coverage coverage = new Coverage();
            coverage.add(new BufferedReader(new StringReader("SF:a\n" + text)), "trace");
            require(coverage.trace().endsWith("end_of_record\n"), "a trace is closed");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void require(boolean holds, String what) {
        if (!holds) {
            throw new AssertionError(what);
        }
    }
}
