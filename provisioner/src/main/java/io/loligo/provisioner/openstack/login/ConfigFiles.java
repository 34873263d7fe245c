package io.loligo.provisioner.openstack.login;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.system.Download;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds and reads clouds.yaml and related files, in the places where OpenStack's own clients look. */
record ConfigFiles(Environment environment, Consumer<String> warnings) {
    private static final List<String> SUFFIXES = List.of(".yaml", ".yml", ".json");

    /**
     * Finds the file that the variable names, or else searches the usual places. Unreadable files are skipped, since a
     * file in /etc may belong to another user.
     */
    Optional<Path> find(String stem, String variable) {
        Optional<Path> named = environment.get(variable).map(environment::path);
        if (named.isPresent() && !Files.exists(named.get())) {
            warnings.accept(variable + " names " + named.get() + ", which does not exist.");
        }
        return named.filter(Files::exists).or(() -> find(stem));
    }

    private Optional<Path> find(String stem) {
        Stream<Path> userDirectories = Stream.concat(
                environment.get("XDG_CONFIG_HOME").map(Path::of).stream(),
                Stream.of(environment.home().resolve(".config")));
        Stream<Path> siteDirectories = Stream.of(
                        (environment.get("XDG_CONFIG_DIRS").orElse("/etc/xdg") + ":/etc").split(":"))
                .map(Path::of);
        return Stream.concat(
                        Stream.of(Path.of("")),
                        Stream.concat(userDirectories, siteDirectories).map(parent -> parent.resolve("openstack")))
                .flatMap(directory -> filesIn(directory, stem))
                .findFirst();
    }

    static Stream<Path> filesIn(Path directory, String stem) {
        return SUFFIXES.stream().map(suffix -> directory.resolve(stem + suffix)).filter(Files::isReadable);
    }

    static Mapping read(Path file) {
        return file.toString().endsWith(".json")
                ? parseJson(TextFile.read(file, file.toString()).text(), file.toString())
                : YamlReader.readMapping(file);
    }

    /** Parses with a JSON parser, because JSON may be indented with tabs, which YAML forbids. */
    private static Mapping parseJson(String text, String source) {
        try {
            return Value.of(new ObjectMapper().readValue(text, Object.class), new Origin(source, 0))
                    .asMapping("the file");
        } catch (JsonProcessingException e) {
            // Drop the parser's message, because it quotes the text, which may be a password.
            throw new Origin(
                            source,
                            e.getLocation() == null ? 0 : e.getLocation().getLineNr())
                    .problem("this is not valid JSON. Correct it.");
        }
    }

    /** Returns the settings of a {@code profile}, from clouds-public.yaml, a URL or openstacksdk. */
    Optional<Mapping> profile(String name, Optional<Path> cloudsFile) throws InterruptedException {
        Optional<Mapping> listed = Stream.concat(
                        find("clouds-public").stream(),
                        cloudsFile.stream().flatMap(file -> filesIn(file.resolveSibling(""), "clouds-public")))
                .map(file -> read(file).mapping("public-clouds"))
                .filter(profiles -> profiles.has(name))
                .findFirst()
                .map(profiles -> profiles.mapping(name));
        if (listed.isPresent()) {
            return listed;
        }
        Optional<Mapping> vendors = Download.isUrl(name) ? Optional.of(published(name)) : installed(name);
        Optional<String> url =
                vendors.flatMap(profile -> profile.text("profile")).filter(Download::isUrl);
        return url.isPresent() ? Optional.of(published(url.get())) : vendors;
    }

    private static Mapping published(String site) throws InterruptedException {
        String url = site.replaceAll("/+$", "") + "/.well-known/openstack/api";
        return parseJson(Download.text(url), Download.shown(url)).mapping("profile");
    }

    /** Looks for a profile in an installed openstacksdk, which ships those of public clouds such as {@code ovh}. */
    private Optional<Mapping> installed(String name) {
        Stream<Path> besideClient = Stream.of(environment.get("PATH").orElse("").split(":"))
                .map(Path::of)
                .filter(directory -> Files.exists(directory.resolve("openstack")))
                .map(directory -> directory.resolveSibling("lib"));
        return Stream.concat(
                        besideClient,
                        Stream.of(
                                environment.home().resolve(".local/lib"),
                                Path.of("/usr/local/lib"),
                                Path.of("/usr/lib")))
                .flatMap(lib ->
                        Stream.ofNullable(lib.toFile().listFiles((parent, child) -> child.startsWith("python3"))))
                .flatMap(Stream::of)
                .flatMap(python -> Stream.of("site-packages", "dist-packages").map(python.toPath()::resolve))
                .flatMap(packages -> filesIn(packages.resolve("openstack/config/vendors"), name))
                .findFirst()
                .map(file -> read(file).mapping("profile"));
    }
}
