package io.loligo.provisioner.libvirt;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.CloudSettings;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.system.Download;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The cloud images from which guests' disks are cloned. Each image is verified and uploaded once per hypervisor, and
 * stays there.
 */
final class BaseImages {
    private static final String WHOLE = ".whole";
    private static final ReentrantLock UPLOADING = new ReentrantLock();

    private BaseImages() {}

    static CloudSettings.ImageSource source(OperatingSystem system, Map<String, CloudSettings.ImageSource> known) {
        String stem = system.type().orElse("").toLowerCase(Locale.ROOT)
                + system.version().map(version -> "-" + version).orElse("");
        List<String> names = known.keySet().stream()
                .filter(name -> (stem.isEmpty() || (name + "-").startsWith(stem + "-"))
                        && (name.endsWith("-" + system.arch())
                                || (system.arch().equals("x86_64") && !name.endsWith("-aarch64"))))
                .toList();
        if (names.size() != 1) {
            throw new InputException((names.isEmpty() ? "No image" : "More than one image")
                    + " under downburst.images in the site file is of " + system
                    + ". Name one with os_type and os_version. " + Words.suggest(stem, known.keySet()));
        }
        return requireNonNull(known.get(names.get(0)));
    }

    /**
     * Uploads the image unless the hypervisor has it, and returns the volume's name. An empty marker volume shows that
     * the upload completed.
     */
    static String ensure(CloudSettings.ImageSource source, Virsh virsh, Path scratch)
            throws IOException, InterruptedException {
        String stem = "loligo-image-" + source.digest().substring(0, 16);
        UPLOADING.lockInterruptibly();
        try {
            Optional<String> whole = virsh.volumes().stream()
                    .filter(name -> name.startsWith(stem) && name.endsWith(WHOLE))
                    .findFirst();
            if (whole.isPresent()) {
                return whole.get().replace(WHOLE, "");
            }
            Path file = Download.isUrl(source.place())
                    ? scratch.resolve("image")
                    : Environment.ofProcess().path(source.place());
            if (Download.isUrl(source.place())) {
                Download.save(source.place(), file);
            }
            String digest = MoreFiles.asByteSource(file)
                    .hash(source.algorithm().equals("SHA-512") ? Hashing.sha512() : Hashing.sha256())
                    .toString();
            if (!digest.equals(source.digest())) {
                throw new InputException("The " + source.algorithm() + " of " + Download.shown(source.place()) + " is "
                        + digest + ", not the one in the site file. Check both.");
            }
            String name = stem + "-" + UUID.randomUUID().toString().substring(0, 8);
            virsh.upload(name, file);
            virsh.create(name + WHOLE, 0, "--format", "raw");
            return name;
        } finally {
            UPLOADING.unlock();
        }
    }
}
