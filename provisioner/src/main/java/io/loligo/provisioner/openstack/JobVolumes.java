package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Creates one job's volumes, and attaches them. */
record JobVolumes(JobResources job) {
    /** How long to retry after a 400, which the cloud also returns while a volume or server is changing state. */
    private static final Duration BAD_REQUEST_TIMEOUT = Duration.ofMinutes(1);

    private static final Pattern OTHER_ZONE = Pattern.compile("(?i)availability.zone");
    private static final Pattern NEVER = Pattern.compile("(?i)availability.zone|multi-?attach|hot.?plug|not supported");

    /** Creates a volume, waits until it is available, and returns its id. With an image, it is a boot volume. */
    String create(String name, int gigabytes, Optional<String> image) throws InterruptedException {
        return create(name, gigabytes, image, job.claim.blueprint.placement().volumeZone());
    }

    /**
     * Creates a volume, with retries. Some volumes never become available while a new one usually does, so each try for
     * a blank volume gets only part of the timeout.
     */
    private String create(String name, int gigabytes, Optional<String> image, Optional<String> zone)
            throws InterruptedException {
        Cloud cloud = job.cloud;
        for (int attempt = 1; ; attempt++) {
            String id = job.create(
                    cloud.volumes,
                    each -> each.name().equals(name),
                    Blueprint.volumes(1, gigabytes),
                    () -> cloud.cinder.create(new Cinder.NewVolume(
                            name,
                            gigabytes,
                            job.labels(),
                            image,
                            job.options.cloud().volumeType(),
                            zone)));
            Deadline deadline =
                    Deadline.after(job.options.timeout().dividedBy(image.isPresent() ? 1 : JobResources.TRIES));
            Cinder.Volume volume = job.await(cloud.volumes, id, Cinder.Volume::isSettled, deadline, "Volume " + name);
            if (volume.status().equals("available")) {
                return id;
            }
            String fault = "Volume " + name
                    + (volume.isSettled()
                            ? " went to the state '" + volume.status() + "'"
                            : " was still " + volume.status() + " after " + deadline)
                    + cloud.cinder.errorMessage(id).map(text -> ": " + text).orElse(".");
            // A stuck volume cannot be deleted yet. It is deleted later, with the job's other resources.
            job.replace(attempt, fault, volume.isSettled() ? List.of(id) : List.of(), Blueprint.volumes(1, gigabytes));
        }
    }

    /**
     * Attaches a volume and returns its id, which changes if the volume had to be recreated in the server's zone. Some
     * clouds cannot attach across zones, and the server's zone is not known when its volumes are requested.
     */
    String attach(Nova.Server server, String id, String name, int gigabytes) throws InterruptedException {
        try {
            attach(server, id);
            return id;
        } catch (ApiException e) {
            if (!OTHER_ZONE.matcher(e.reason()).find()
                    || !job.cloud.cinder.zones().contains(server.zone())) {
                throw e;
            }
            job.replace(
                    1,
                    "Volume " + name + " is not in its server's zone, " + server.zone() + ".",
                    List.of(id),
                    Blueprint.volumes(1, gigabytes));
            String again = create(name, gigabytes, Optional.empty(), Optional.of(server.zone()));
            attach(server, again);
            return again;
        }
    }

    private void attach(Nova.Server server, String id) throws InterruptedException {
        Deadline deadline = Deadline.after(job.options.timeout());
        Deadline badRequests = Deadline.after(BAD_REQUEST_TIMEOUT);
        String refusal = "";
        int accepted = 0;
        Cinder.Volume volume;
        try (ReportedWait wait = ReportedWait.start("a volume to be attached to " + server.name())) {
            do {
                try {
                    job.cloud.nova.attach(server.id(), id);
                    accepted++;
                } catch (UnavailableException e) {
                    // Usually temporary: nova may not know the volume yet, the volume or server may be changing state,
                    // or only the reply was lost.
                    if (e instanceof ApiException refused && isFinal(refused, badRequests)) {
                        throw e;
                    }
                    refusal = " (" + e.getMessage() + ")";
                    wait.saw(Words.cause(e));
                }
                volume = job.await(
                        job.cloud.volumes,
                        id,
                        each -> each.isSettled() || each.status().equals("in-use"),
                        deadline,
                        "A volume of " + server.name());
            } while (volume.status().equals("available")
                    && (accepted < JobResources.TRIES || !badRequests.passed())
                    && deadline.pause());
        }
        if (volume.status().startsWith("error")) {
            throw new UnavailableException("Volume " + volume.name() + " went to the state '" + volume.status()
                    + "' while it was being attached.");
        } else if (volume.status().equals("available") && accepted >= JobResources.TRIES) {
            throw new UnavailableException("Nova accepted " + accepted + " requests to attach volume " + volume.name()
                    + ", and undid each. See 'openstack server event list " + server.id()
                    + "', or try another --volume-type.");
        } else if (!volume.status().equals("in-use")) {
            throw job.tooSlow("Volume " + volume.name(), volume.status() + refusal);
        }
    }

    private static boolean isFinal(ApiException refusal, Deadline badRequests) {
        return !refusal.isTransient()
                || refusal.isOverQuota()
                || (refusal.status() == 400
                        && (badRequests.passed()
                                || NEVER.matcher(refusal.reason()).find()));
    }
}
