package io.loligo.provisioner.libvirt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.ConsoleKeys;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Creates and destroys the guest of a slot (a lab machine that exists only while it is locked). A guest's name includes
 * the lock's fencing token, so a process that has lost the lock cannot destroy the next holder's guest.
 */
public final class Hypervisor {
    private static final Pattern ADDRESS = Pattern.compile("ipv4\\s+([0-9.]+)/");

    private final Virsh virsh;
    private final Map<String, CloudSettings.ImageSource> images;

    /** A guest's host name, and the user and public keys that may log in to it. */
    public record Login(String hostName, String user, List<String> publicKeys) {}

    /**
     * A guest that has booted. The address is empty if libvirt does not know it, as on a bridge with its own DHCP
     * server.
     */
    public record Guest(Optional<String> address, String hostKey) {}

    /** Creates a hypervisor with the pool and images of the site's {@code downburst} section. */
    public Hypervisor(String uri, Mapping site) {
        this.virsh = new Virsh(uri, site.text("pool").orElse("default"));
        this.images = CloudSettings.of(Mapping.EMPTY.with("images", site.mapping("images")))
                .images();
    }

    /** Returns the hypervisor's host as {@code [user@]host[:port]}, if the libvirt URI connects over SSH. */
    public static Optional<String> sshLogin(String uri) {
        return Pattern.compile("^\\w+\\+(?:ssh|libssh2?)://([^/?]+)")
                .matcher(uri)
                .results()
                .map(found -> found.group(1))
                .findFirst();
    }

    /** Throws unless the site file has an image for the spec. Does not contact the hypervisor. */
    public void check(GuestSpec spec) {
        BaseImages.source(spec.system(), images);
    }

    /**
     * Creates the guest, and returns once cloud-init has printed the host keys on the console. After a failure, call
     * {@link #destroy} to remove what was created.
     */
    public Guest create(String slot, long lock, GuestSpec spec, Login login, Duration timeout)
            throws InterruptedException {
        destroy(slot, lock);
        String name = stem(slot) + lock;
        inScratch(scratch -> {
            CloudSettings.ImageSource source = BaseImages.source(spec.system(), images);
            String base = BaseImages.ensure(source, virsh, scratch);
            List<String> disks = new ArrayList<>(List.of(virsh.create(
                    name + ".root",
                    spec.disk(),
                    "--format",
                    "qcow2",
                    "--backing-vol",
                    base,
                    "--backing-vol-format",
                    source.format())));
            for (int index = 1; index <= spec.volumes(); index++) {
                disks.add(virsh.create(name + "." + index, spec.volumeSize(), "--format", "qcow2"));
            }
            List<String> seeds = new ArrayList<>();
            for (Path seed : GuestFiles.seeds(scratch, name, login, spec.volumes())) {
                seeds.add(virsh.upload(name + ".seed" + seeds.size(), seed));
            }
            String accelerator = GuestFiles.accelerator(
                    virsh.run("capabilities"), spec.system().arch());
            String xml = GuestFiles.domain(
                    name, accelerator, spec, disks, seeds, virsh.create(name + ".console", 0, "--format", "raw"));
            virsh.run(
                    "define",
                    Files.writeString(scratch.resolve("domain.xml"), xml).toString());
            return virsh.run("start", name);
        });
        Deadline deadline = Deadline.after(timeout);
        try (ReportedWait wait = ReportedWait.start("the guest " + slot + " to print its host keys")) {
            do {
                String console = console(slot, lock);
                wait.saw(Words.plain(console.strip().replaceAll("(?s).*\n", "")));
                List<String> keys = ConsoleKeys.in(console);
                if (!keys.isEmpty()) {
                    Optional<String> leased = address(name, "lease");
                    return new Guest(
                            leased.isPresent() ? leased : address(name, "arp"),
                            keys.stream()
                                    .filter(key -> key.startsWith("ssh-ed25519"))
                                    .findFirst()
                                    .orElse(keys.get(0)));
                }
                String state = virsh.run("domstate", name, "--reason");
                if (!state.startsWith("running")) {
                    throw new UnavailableException("The guest " + slot + " stopped while it booted: it is " + state
                            + ". See its log in /var/log/libvirt/qemu on the hypervisor.");
                }
            } while (deadline.pause());
        }
        throw new UnavailableException("The guest " + slot + " showed no host key on its serial console within "
                + deadline + ". Check that its image runs cloud-init.");
    }

    /**
     * Looks up the guest's address. An error gives empty, because some versions of libvirt fail to read the ARP table.
     */
    private Optional<String> address(String domain, String source) throws InterruptedException {
        try {
            return ADDRESS.matcher(virsh.run("domifaddr", domain, "--source", source))
                    .results()
                    .map(found -> found.group(1))
                    .findFirst();
        } catch (UnavailableException e) {
            return Optional.empty();
        }
    }

    public String console(String slot, long lock) throws InterruptedException {
        return inScratch(scratch -> {
            virsh.run(
                    "vol-download",
                    "--pool",
                    virsh.pool(),
                    "--vol",
                    stem(slot) + lock + ".console",
                    "--file",
                    scratch + "/console");
            return new String(Files.readAllBytes(scratch.resolve("console")), UTF_8);
        });
    }

    public PowerSwitch power(String slot, long lock) {
        String domain = stem(slot) + lock;
        return new PowerSwitch() {
            @Override
            public void off() throws InterruptedException {
                if (isRunning(domain)) {
                    // In libvirt, "destroy" only cuts the guest's power.
                    virsh.run("destroy", domain);
                }
            }

            @Override
            public void on() throws InterruptedException {
                if (!isRunning(domain)) {
                    virsh.run("start", domain);
                }
            }
        };
    }

    private boolean isRunning(String domain) throws InterruptedException {
        return virsh.run("list", "--name").lines().anyMatch(domain::equals);
    }

    /**
     * Deletes the slot's guests and volumes that belong to this lock or to earlier ones. Does nothing if there are
     * none.
     */
    public void destroy(String slot, long lock) throws InterruptedException {
        Pattern own = Pattern.compile(Pattern.quote(stem(slot)) + "([0-9]{1,18})(\\.\\w+)?");
        Predicate<String> isOurs = name ->
                own.matcher(name).matches() && Long.parseLong(own.matcher(name).replaceAll("$1")) <= lock;
        for (String domain : virsh.run("list", "--name").lines().filter(isOurs).toList()) {
            virsh.run("destroy", domain);
        }
        for (String domain :
                virsh.run("list", "--all", "--name").lines().filter(isOurs).toList()) {
            virsh.run("undefine", "--nvram", domain);
        }
        for (String volume : virsh.volumes().stream().filter(isOurs).toList()) {
            virsh.delete(volume);
        }
    }

    private static String stem(String slot) {
        return "loligo-" + slot.replaceAll("[^\\w.-]", "_") + "_";
    }

    private interface Work {
        String run(Path scratch) throws IOException, InterruptedException;
    }

    @CanIgnoreReturnValue
    private static String inScratch(Work work) throws InterruptedException {
        try {
            Path scratch = Files.createTempDirectory("loligo-");
            try {
                return work.run(scratch);
            } finally {
                FileTrees.delete(scratch);
            }
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot prepare a guest's files: " + Words.cause(e) + " (" + e.getMessage() + ").", e);
        }
    }
}
