package io.loligo.runner.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.AttemptId;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterTest {
    @Test
    void aMachineThatNeverAnswersLeavesItsConsole(@TempDir Path directory) throws Exception {
        Machine silent = new Machine(
                "id",
                "silent",
                new SshAddress("ubuntu", "127.0.0.1", 1),
                "127.0.0.1",
                "",
                List.of(),
                Machine.Kind.CREATED);
        Lease lease = new Lease() {
            @Override
            public List<Machine> machines() {
                return List.of(silent);
            }

            @Override
            public Optional<String> console(Machine machine) {
                return Optional.of("Kernel panic");
            }
        };
        Path console = directory.resolve("console_logs/silent.log");
        try (Ssh ssh = new Ssh(Duration.ofMinutes(1));
                JobArchive archive = new JobArchive(directory, Mapping.EMPTY, new AttemptId("run", "id", 1, 1));
                Cluster cluster = new Cluster(
                        lease,
                        Access.withKey(
                                ssh, Identity.own(directory.resolve("key")), Optional.empty(), Duration.ofMillis(300)),
                        archive,
                        event -> {})) {
            assertThatThrownBy(() -> cluster.connect(List.of(List.of()), Optional.empty(), loss -> {}))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContainingAll("was not ready", console.toString());
        }
        assertThat(console).hasContent("Kernel panic");
    }
}
