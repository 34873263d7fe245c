package io.loligo.runner.tasks.ansible;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RolesPathTest {
    @Test
    void ansiblesOwnPlacesFollowTheRepositorys(@TempDir Path repository) throws IOException {
        Map<String, String> home = Map.of("HOME", repository + "/home");
        Path config = Files.writeString(repository.resolve("ansible.cfg"), "[defaults]\n");
        assertThat(RolesPath.of(repository, home)).startsWith(repository + "/roles:~/.ansible/roles:");

        Files.writeString(config, "[defaults]\nroles_path = galaxy:~/more ; a comment\n");
        assertThat(RolesPath.of(repository, home)).isEqualTo("%s/roles:%1$s/galaxy:~/more", repository);
        assertThat(RolesPath.of(repository, Map.of("ANSIBLE_ROLES_PATH", "/own")))
                .isEqualTo(repository + "/roles:/own");
    }
}
