package io.loligo.provisioner.openstack;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.site.CloudSettings;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.IOException;
import java.nio.file.Files;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Streams a missing image into glance. The image carries marks until its checksum is verified, which stops any run from
 * booting it.
 */
record ImageUpload(Cloud cloud, BootOptions options, Marks marks) {
    private static final int TRIES = 3;

    static String name(OperatingSystem system) {
        return "teuthology-" + stem(system) + "-" + system.arch();
    }

    static Optional<CloudSettings.ImageSource> source(OperatingSystem system, BootOptions options) {
        Map<String, CloudSettings.ImageSource> known = options.cloud().images();
        return Optional.ofNullable(known.get(stem(system) + "-" + system.arch()))
                .or(() -> Optional.ofNullable(known.get(stem(system)))
                        .filter(any -> system.arch().equals("x86_64")));
    }

    private static String stem(OperatingSystem system) {
        return system.type().orElse("").toLowerCase(Locale.ROOT)
                + system.version().map(version -> "-" + version).orElse("");
    }

    void run(OperatingSystem system, Provisioner.Notices notices) throws InterruptedException {
        CloudSettings.ImageSource source = source(system, options).orElseThrow();
        notices.note("Uploading the image " + name(system) + " from " + Download.shown(source.place()) + ".");
        for (int attempt = 1; ; attempt++) {
            try {
                upload(system, source);
                return;
            } catch (IOException e) {
                throw Download.failure(source.place(), e);
            } catch (UnavailableException e) {
                if (attempt == TRIES || (e instanceof ApiException refusal && refusal.status() < 500)) {
                    throw e;
                }
                notices.note(e.getMessage() + " Trying again.");
            } finally {
                Concurrently.shielded(() -> new Sweep(cloud, marks::equals, gone -> {}).images());
            }
        }
    }

    private void upload(OperatingSystem system, CloudSettings.ImageSource source)
            throws IOException, InterruptedException {
        Map<String, String> properties = new HashMap<>(Map.of(
                "os_distro",
                system.type().orElse(""),
                "os_version",
                system.version().orElse(""),
                "architecture",
                system.arch()));
        properties.putAll(source.properties());
        properties.putAll(marks.labels().inUse().all());
        try (DigestInputStream data = new DigestInputStream(
                Download.isUrl(source.place())
                        ? Download.open(source.place())
                        : Files.newInputStream(Environment.ofProcess().path(source.place())),
                MessageDigest.getInstance(source.algorithm()))) {
            String id = cloud.glance.create("unverified-" + name(system), source.format(), new Labels(properties));
            cloud.glance.upload(id, data);
            String digest = HexFormat.of().formatHex(data.getMessageDigest().digest());
            if (!digest.equals(source.digest())) {
                throw new InputException("The " + source.algorithm() + " of " + Download.shown(source.place()) + " is "
                        + digest + ", not the one in the site file. The upload was deleted. Check both.");
            }
            awaitActive(id);
            cloud.glance.publish(id, name(system), marks);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private void awaitActive(String id) throws InterruptedException {
        Deadline deadline = Deadline.after(options.timeout());
        String status;
        try (ReportedWait wait = ReportedWait.start("the uploaded image to become active")) {
            do {
                status = cloud.images.next().stream()
                        .filter(image -> image.id().equals(id))
                        .map(Glance.Image::status)
                        .findFirst()
                        .orElse("gone");
                wait.saw(status);
            } while (!status.matches("active|killed|gone") && !deadline.passed());
        }
        if (!status.equals("active")) {
            throw new UnavailableException("The uploaded image is " + status
                    + ", not active. Check its 'disk-format': some clouds take only raw.");
        }
    }
}
