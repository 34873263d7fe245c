package io.loligo.cli.command;

import io.loligo.facets.suite.Platform;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags for the operating system and architecture of a suite's jobs. */
final class PlatformOptions {
    @Option(
            names = {"-d", "--distro"},
            paramLabel = "OS",
            description = "Keep jobs for this os_type, and give it to those that name none.")
    Optional<String> distro = Optional.empty();

    @Option(
            names = {"-D", "--distro-version", "--distroversion"},
            paramLabel = "VERSION",
            description = "Like --distro, for os_version.")
    Optional<String> version = Optional.empty();

    @Option(
            names = "--arch",
            paramLabel = "ARCH",
            description = "The architecture, for exclude_arch and for choosing images. Default: x86_64.")
    Optional<String> arch = Optional.empty();

    Platform platform() {
        return Platform.of(arch.orElse("x86_64"), distro, version);
    }
}
