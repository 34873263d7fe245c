package io.loligo.provisioner.libvirt;

import static java.util.stream.Collectors.joining;

import com.google.common.xml.XmlEscapers;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.LocalProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds a guest's libvirt domain XML and its cloud-init seed disks. */
final class GuestFiles {
    private GuestFiles() {}

    /** Returns "kvm" if the hypervisor supports KVM for this architecture, and otherwise "qemu" for emulation. */
    static String accelerator(String capabilities, String arch) {
        String emulators = Pattern.compile("(?s)<arch name='" + Pattern.quote(arch) + "'>.*?</arch>")
                .matcher(capabilities)
                .results()
                .map(MatchResult::group)
                .collect(joining());
        if (emulators.isEmpty()) {
            throw new UnavailableException("The hypervisor has no emulator for " + arch
                    + ". Install QEMU for it there, or choose another 'arch'.");
        }
        return emulators.contains("<domain type='kvm'") ? "kvm" : "qemu";
    }

    /**
     * Returns the domain's architecture-specific XML. An ARM guest needs the generic board and UEFI; POWER and s390x
     * have no ACPI.
     */
    private static String platform(String arch) {
        return switch (arch) {
            case "aarch64" ->
                "<os firmware='efi'><type arch='aarch64' machine='virt'>hvm</type></os><features><acpi/></features>";
            case "x86_64", "i686" -> "<os><type arch='" + arch + "'>hvm</type></os><features><acpi/></features>";
            default -> "<os><type arch='" + escape(arch) + "'>hvm</type></os>";
        };
    }

    /** Returns the domain XML. The first disk is the system disk, and all paths are on the hypervisor. */
    static String domain(
            String name, String accelerator, GuestSpec spec, List<String> disks, List<String> seeds, String console) {
        StringBuilder devices = new StringBuilder();
        for (int index = 0; index < disks.size() + seeds.size(); index++) {
            boolean isSeed = index >= disks.size();
            devices.append(
                    "<disk type='file' device='disk'><driver name='qemu' type='%s'/><source file='%s'/><target dev='vd%s' bus='virtio'/><serial>loligo%d</serial>%s</disk>\n"
                            .formatted(
                                    isSeed ? "raw" : "qcow2",
                                    escape(isSeed ? seeds.get(index - disks.size()) : disks.get(index)),
                                    (index < 26 ? "" : "" + (char) ('a' + index / 26 - 1)) + (char) ('a' + index % 26),
                                    index,
                                    isSeed ? "<readonly/>" : ""));
        }
        spec.networks()
                .forEach(network -> devices.append(
                        "<interface type='network'><source network='%s'/>%s<model type='virtio'/></interface>\n"
                                .formatted(
                                        escape(network.source()),
                                        network.mac()
                                                .map(mac -> "<mac address='" + escape(mac) + "'/>")
                                                .orElse(""))));
        return """
                <domain type='%s'>
                <name>%s</name><memory unit='b'>%d</memory><vcpu>%d</vcpu>
                %s<cpu mode='%s'/>
                <devices>
                %s<serial type='file'><source path='%s' append='on'/></serial>
                <rng model='virtio'><backend model='random'>/dev/urandom</backend></rng>%s
                </devices>
                </domain>
                """.formatted(
                        accelerator,
                        name,
                        spec.ram(),
                        spec.cpus(),
                        platform(spec.system().arch()),
                        accelerator.equals("kvm") ? "host-passthrough" : "maximum",
                        devices,
                        escape(console),
                        spec.system().arch().equals("x86_64") ? "<video/>" : "");
    }

    /**
     * Builds two cloud-init seed disks with the same content, one for NoCloud and one as a config drive, since an image
     * may accept only one kind. They hold no secrets.
     */
    static List<Path> seeds(Path scratch, String name, Hypervisor.Login login, int volumes)
            throws IOException, InterruptedException {
        Path root = scratch.resolve("seed");
        Path drive = Files.createDirectories(root.resolve("openstack/latest"));
        Files.writeString(
                drive.resolve("meta_data.json"), Fields.json(Map.of("uuid", name, "hostname", login.hostName())));
        String devices = IntStream.rangeClosed(1, volumes)
                .mapToObj(index -> "/dev/disk/by-id/virtio-loligo" + index + "\n")
                .collect(joining());
        Files.writeString(
                root.resolve("meta-data"),
                YamlWriter.write(Map.of("instance-id", name, "local-hostname", login.hostName())));
        Files.writeString(
                root.resolve("user-data"),
                "#cloud-config\n"
                        + YamlWriter.write(Map.of(
                                "user",
                                Map.of("name", login.user()),
                                "ssh_authorized_keys",
                                login.publicKeys(),
                                "manage_etc_hosts",
                                "localhost",
                                "write_files",
                                List.of(Map.of("path", "/scratch_devs", "content", devices)))));
        String program = Stream.of("xorrisofs", "mkisofs")
                .filter(LocalProgram::isInstalled)
                .findFirst()
                .orElse("genisoimage");
        Files.copy(root.resolve("user-data"), drive.resolve("user_data"));
        List<Path> seeds = List.of(scratch.resolve("cidata"), scratch.resolve("config-2"));
        for (Path seed : seeds) {
            Virsh.program(
                    List.of(
                            program,
                            "-quiet",
                            "-J",
                            "-r",
                            "-V",
                            String.valueOf(seed.getFileName()),
                            "-o",
                            seed.toString(),
                            root.toString()),
                    program + " failed");
        }
        return seeds;
    }

    private static String escape(String text) {
        return XmlEscapers.xmlAttributeEscaper().escape(text);
    }
}
