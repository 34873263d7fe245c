package io.loligo.provisioner.libvirt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.yaml.Mapping;
import java.util.List;
import org.junit.jupiter.api.Test;

class GuestFilesTest {
    private static final String CAPABILITIES = """
            <guest><arch name='aarch64'><domain type='qemu'/></arch></guest>
            <guest><arch name='x86_64'><domain type='qemu'/><domain type='kvm'/></arch></guest>
            """;

    @Test
    void kvmIsUsedOnlyForAnArchitectureThatHasIt() {
        assertThat(GuestFiles.accelerator(CAPABILITIES, "x86_64")).isEqualTo("kvm");
        assertThat(GuestFiles.accelerator(CAPABILITIES, "aarch64")).isEqualTo("qemu");
        assertThatThrownBy(() -> GuestFiles.accelerator(CAPABILITIES, "s390x"))
                .hasMessageContaining("no emulator for s390x");
    }

    @Test
    void anArmGuestGetsUefi() {
        GuestSpec spec = GuestSpec.of(Mapping.EMPTY, "vps", Mapping.EMPTY.with("arch", "arm64"));

        assertThat(GuestFiles.domain("a", "qemu", spec, List.of("root"), List.of(), "console"))
                .contains("<os firmware='efi'><type arch='aarch64' machine='virt'>");
    }

    @Test
    void aHypervisorThatIsReachedOverSshCanBeAJumpHost() {
        assertThat(Hypervisor.sshLogin("qemu+ssh://ann@hv1:2222/system?no_verify=1"))
                .contains("ann@hv1:2222");
        assertThat(Hypervisor.sshLogin("qemu+tls://hv1/system")).isEmpty();
    }
}
