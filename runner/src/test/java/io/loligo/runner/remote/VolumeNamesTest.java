package io.loligo.runner.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VolumeNamesTest {
    private static final String ID = "5e1f0c3a-7b42-4d19-9a60-2c8e4f7d1b35";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "virtio-5e1f0c3a-7b42-4d19-9",
                "scsi-0QEMU_QEMU_HARDDISK_" + ID,
                "ata-QEMU_HARDDISK_5e1f0c3a-7b42-4d19-9",
                "wwn-0x5e1f0c3a7b424d199a602c8e4f7d1b35"
            })
    void aVolumeIsFoundUnderAnyBusAndIsNotItsPartitionOrItsNeighbour(String name, @TempDir Path directory)
            throws Exception {
        for (String link : List.of(name, "a" + name + "-part1", "a" + name.replace("5e1f", "5e1e"))) {
            Files.createFile(directory.resolve(link));
        }
        String script = Resources.toString(Probe.class.getResource("probe.sh"), UTF_8) + "await_volume \"$0\" " + ID;

        Process probe = new ProcessBuilder("timeout", "10", "sh", "-c", script, directory.toString()).start();

        assertThat(new String(probe.getInputStream().readAllBytes(), UTF_8))
                .endsWith(ID + "=" + directory.resolve(name) + "\n");
    }
}
