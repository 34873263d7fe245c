package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.OperatingSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserDataTest {
    @TempDir
    Path directory;

    private String sent(String text, String site) throws IOException {
        Path file = Files.writeString(directory.resolve("data"), text);
        return UserData.of(
                WatchedCloud.options("{user-data: " + file + ", " + site + "}", Duration.ZERO),
                OperatingSystem.of(Mapping.EMPTY));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "search {lab_domain} {nameserver} | search lab.example 192.0.2.1",
                "id {username}; echo ${{HOME}}    | id ubuntu; echo ${HOME}",
                "id {username} ${up} {{a}} {b}    | id ubuntu ${up} {{a}} {b}",
                "docker ps --format {{.ID}}       | docker ps --format {{.ID}}"
            })
    void teuthologysNamesAreFilledIn(String written, String expected) throws IOException {
        assertThat(sent("#!/bin/sh\n" + written + "\n", "lab_domain: lab.example, nameserver: 192.0.2.1"))
                .contains("\n" + expected + "\n");
    }

    @Test
    void aNameWithNoValueIsRefused() {
        assertThatThrownBy(() -> sent("#!/bin/sh\necho {lab_domain}", "")).hasMessageContaining("Add 'lab_domain'");
    }

    @Test
    void textBeyondAsciiIsEncoded() throws IOException {
        String text = "#cloud-config\n# café\n";

        assertThat(sent(text, ""))
                .matches("\\p{ASCII}*")
                .contains("Content-Transfer-Encoding: base64\n\n"
                        + Base64.getEncoder().encodeToString(text.getBytes(UTF_8)));
    }
}
