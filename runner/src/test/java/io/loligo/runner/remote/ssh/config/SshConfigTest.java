package io.loligo.runner.remote.ssh.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.facets.Environment;
import io.loligo.provisioner.system.LocalProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Loligo's reading of many configs, against what {@code ssh -G} makes of the same. HERE is their directory. */
class SshConfigTest {
    private static final List<String> SINGLE = List.of("proxyjump", "hostkeyalias", "identityagent", "bindaddress");

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Host box\n HostName 192.0.2.1\n User ann\n Port 2222\nHost *\n User bob\n Port 1",
                "user=ann\nHOST = b?x other\n\tPORT   =2222\r\nHost !box *\n HostName wrong",
                "Host a,box\n Port 1\nHost BOX\n Port 2\nHost \"box\" # a comment\n Port 3 # another",
                "Host box\n IdentityFile \"/My VMs/key\"\n IdentityFile '/a,b'\n IdentityFile /c\\ d\nHost *\n IdentityFile /last#1",
                "Host box\n HostName %h.Example.ORG\nHost box.example.org\n Port 1\nMatch host *.example.org\n User ann",
                "Match originalhost box user nobody\n Port 1\nMatch !host other,more localuser *\n Port 2",
                "Host box\n User ann\nMatch user ann exec \"test %r@%h:%p = ann@box:22\"\n Port 2\nMatch exec false\n HostName wrong",
                "Host box\n HostName inner\nMatch final host inner\n Port 2\nHost inner\n User ann",
                "Match canonical all\n Port 1\nMatch all\n User ann",
                "CanonicalizeHostname yes\nCanonicalizeMaxDots 0\nHost box\n HostName 192.0.2.1\nHost 192.0.2.*\n Port 2",
                "Host box\n ProxyCommand nc -x \"a b\" %h %p # kept\nHost *\n ProxyJump ignored",
                "Host box\n ProxyJump ann@one:2222,two\nHost *\n ProxyCommand ignored",
                "Host box\n ProxyJump none\nHost *\n ProxyJump ignored",
                "Include HERE/*/*.conf\nUser late",
                "Host other\n Include HERE/d/2.conf\nHost box\n Include HERE/absent HERE/d/1.conf\n HostKeyAlias after",
                "UserKnownHostsFile \"/a b\" /c\nIdentityAgent \"/x y\"\nBindAddress 127.0.0.2\nIgnoreUnknown UseKeychain\nUseKeychain yes"
            })
    void itMeansWhatItMeansToOpenSsh(String text) throws Exception {
        assumeTrue(LocalProgram.isInstalled("ssh"), "ssh is not installed");
        Files.writeString(
                Files.createDirectory(directory.resolve("d")).resolve("1.conf"), "Port 11\nHost other\n User wrong\n");
        Files.writeString(directory.resolve("d/2.conf"), "Port 12\nUser included\n");
        Path file = Files.writeString(
                directory.resolve("config"),
                text.replace("HERE", directory.toString()) + "\nMatch all\nIdentityFile /k\nUserKnownHostsFile /h\n");
        Process ssh = new ProcessBuilder("ssh", "-G", "-T", "-F", file.toString(), "box")
                .redirectErrorStream(true)
                .start();
        String theirs = new String(ssh.getInputStream().readAllBytes(), UTF_8);
        assertThat(ssh.waitFor()).as(theirs).isZero();

        HostConfig host = new SshConfig(file, Environment.ofProcess())
                .of("box", Optional.empty(), Optional.empty(), System.getProperty("user.name"));

        List<String> own = new ArrayList<>(List.of(
                "user " + host.user(),
                "hostname " + host.hostName(),
                "port " + host.port(),
                "userknownhostsfile " + String.join(" ", host.words("userknownhostsfile"))));
        host.all("identityfile").forEach(key -> own.add("identityfile " + key));
        host.command("proxycommand").ifPresent(command -> own.add("proxycommand " + command));
        SINGLE.forEach(keyword -> host.first(keyword).ifPresent(value -> own.add(keyword + " " + value)));
        assertThat(own)
                .containsExactlyInAnyOrderElementsOf(theirs.lines()
                        .filter(line -> line.matches("(user|hostname|port|userknownhostsfile|identityfile|proxycommand|"
                                + String.join("|", SINGLE) + ") .*"))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({
        "IdentityFile \"/open, quote that is not closed",
        "Match colour red, no criterion 'colour'",
        "Include HERE/config, includes itself",
        "Port x, must be a number"
    })
    void aFaultIsNamedWithItsLine(String text, String message) throws IOException {
        Path file = Files.writeString(directory.resolve("config"), "\n" + text.replace("HERE", directory.toString()));

        assertThatThrownBy(() -> {
                    HostConfig host = new SshConfig(file, Environment.ofProcess())
                            .of("box", Optional.empty(), Optional.empty(), "ann");
                    assertThat(host.all("identityfile")).hasSize(host.port());
                })
                .hasMessageContainingAll("config:2", message);
    }
}
