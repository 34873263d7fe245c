package io.loligo.provisioner.openstack;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The cloud's flavors, images and networks, and the rules for choosing among them. */
final class CloudCatalog {
    private static final Comparator<Nova.Flavor> BY_SIZE = Comparator.comparingInt(Nova.Flavor::cpus)
            .thenComparingInt(Nova.Flavor::ram)
            .thenComparingInt(Nova.Flavor::disk)
            .thenComparing(Nova.Flavor::name);
    private static final Pattern NOT_FOR_WINDOWS = Pattern.compile("(?i)(?!win(dows)?[-_.])");

    /**
     * The networks and volume zone for all of a run's machines.
     *
     * @param floatingNetwork the id of the network that floating addresses come from
     * @param externalNetworks the names of the networks that could give floating addresses
     */
    record Placement(
            Neutron.Network network,
            Optional<String> floatingNetwork,
            List<String> externalNetworks,
            Optional<String> volumeZone) {}

    private final Cloud cloud;
    private final BootOptions options;
    private final List<Nova.Flavor> flavors = new ArrayList<>();
    private final List<Glance.Image> images = new ArrayList<>();
    private final List<Neutron.Network> networks = new ArrayList<>();
    private final Map<Object, Blueprint> blueprints = new HashMap<>();
    private final Optional<String> volumeType;
    private @Nullable Placement placement;

    CloudCatalog(Cloud cloud, BootOptions options) throws InterruptedException {
        this.cloud = cloud;
        this.options = options;
        Concurrently.run(
                () -> flavors.addAll(cloud.nova.flavors()),
                () -> images.addAll(cloud.glance.images()),
                () -> networks.addAll(cloud.neutron.networks()));
        this.volumeType =
                options.cloud().volumeType().isPresent() ? options.cloud().volumeType() : cloud.cinder.defaultType();
        Optional<String> wanted = options.image();
        if (wanted.isPresent()
                && images.stream()
                        .noneMatch(image ->
                                wanted.get().equals(image.id()) || wanted.get().equals(image.name()))) {
            images.addAll(cloud.glance.unlisted(wanted.get()));
        }
    }

    /** Returns the quotas that apply to the volume type and the floating network in use. */
    Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        Optional<String> floatingNetwork;
        try {
            floatingNetwork = placement().floatingNetwork();
        } catch (InputException e) {
            // Building each job's blueprint reports this error.
            floatingNetwork = Optional.empty();
        }
        return cloud.quota(volumeType, floatingNetwork);
    }

    Optional<String> volumeType() {
        return volumeType;
    }

    synchronized Blueprint blueprint(MachineRequest request) throws InterruptedException {
        Blueprint known = blueprints.get(request.kind());
        if (known == null) {
            Glance.Image image = image(request.system());
            known = new Blueprint(
                    image,
                    placement(),
                    UserData.of(options, request.system()),
                    request.nodes().stream().map(needs -> node(needs, image)).toList());
            blueprints.put(request.kind(), known);
        }
        return known;
    }

    /**
     * Chooses the smallest flavor that meets the requirements. Flavors with a disk are preferred, since creating a boot
     * volume is slower.
     */
    Blueprint.Node node(Requirements needs, Glance.Image image) {
        int ram = Math.max(needs.get(Need.RAM), image.minRam());
        int disk = Math.max(1, Math.max(needs.get(Need.DISK), image.minDisk()));
        List<Pattern> patterns = options.cloud().flavors().isEmpty()
                ? List.of(NOT_FOR_WINDOWS)
                : options.cloud().flavors();
        Nova.Flavor chosen = patterns.stream()
                .flatMap(pattern -> flavors.stream()
                        .filter(flavor -> pattern.matcher(flavor.name()).lookingAt()
                                && flavor.cpus() >= needs.get(Need.CPUS)
                                && flavor.ram() >= ram)
                        .filter(flavor -> flavor.disk() >= disk || (flavor.disk() == 0 && cloud.cinder.isOffered()))
                        .min(Comparator.comparing((Nova.Flavor flavor) -> flavor.disk() == 0)
                                .thenComparing(BY_SIZE))
                        .stream())
                .findFirst()
                .orElseThrow(() -> new InputException("No flavor "
                        + (options.cloud().flavors().isEmpty() ? "" : "that matches " + patterns + " ") + "has "
                        + Words.count(needs.get(Need.CPUS), "vCPU") + asker(needs, Need.CPUS) + ", " + ram
                        + " MB of RAM" + asker(needs, Need.RAM) + " and " + disk + " GB of disk"
                        + asker(needs, Need.DISK) + ". "
                        + flavors.stream()
                                .max(BY_SIZE)
                                .map(largest -> "The largest is " + largest + ". ")
                                .orElse("")
                        + "Ask for less there, or lower the defaults under 'openstack' in ~/.teuthology.yaml."));
        return new Blueprint.Node(
                chosen,
                chosen.disk() == 0 ? disk : 0,
                needs.get(Need.VOLUME_COUNT),
                Math.max(1, needs.get(Need.VOLUME_SIZE)));
    }

    private static String asker(Requirements needs, Need need) {
        Origin origin = needs.amount(need).origin();
        return " (" + (origin.equals(Origin.BUILT_IN) ? "the default" : origin) + ")";
    }

    /** Chooses the image for an operating system. If the image has yet to be uploaded, its id is empty. */
    Glance.Image image(OperatingSystem system) {
        if (options.image().isPresent()) {
            Glance.Image image = named(options.image().get(), "image", images, Glance.Image::id, Glance.Image::name);
            if (!image.status().equals("active")) {
                throw new InputException("The image '" + image.name() + "' is " + image.status()
                        + ", not active. Choose another with --image.");
            }
            return image;
        } else if (system.type().isEmpty()) {
            return only("image", images, Glance.Image::name);
        }
        String type = system.type().get().toLowerCase(Locale.ROOT);
        String version = system.version().orElse("");
        String pattern = "(.*-)?" + Pattern.quote(type + "-" + version) + (version.isEmpty() ? ".*" : "[^0-9].*");
        List<Glance.Image> ofArch = images.stream()
                .filter(image -> List.of("", system.arch()).contains(image.property("architecture")))
                .toList();
        // Take the first match, because two runs may each have uploaded the image.
        Optional<Glance.Image> own = ofArch.stream()
                .filter(image -> image.name().equals(ImageUpload.name(system)))
                .findFirst();
        List<Glance.Image> described = ofArch.stream()
                .filter(image -> image.property("os_distro").equalsIgnoreCase(type)
                        && (version.isEmpty() || image.property("os_version").equals(version)))
                .toList();
        if (own.isPresent() || !described.isEmpty()) {
            return own.orElseGet(() -> only("image", described, Glance.Image::name));
        } else if (ImageUpload.source(system, options).isPresent()) {
            return new Glance.Image("", ImageUpload.name(system), "", 0, 0, new Labels(Map.of()));
        }
        List<Glance.Image> alike = ofArch.stream()
                .filter(image -> (image.name().toLowerCase(Locale.ROOT).replace(' ', '-') + "-").matches(pattern))
                .toList();
        if (alike.isEmpty()) {
            throw new InputException("The cloud has no image of " + system
                    + ". Give its source under openstack.images in the site file, or choose another with --image: "
                    + Words.choices(images.stream().map(Glance.Image::name).toList()) + ".");
        }
        return only("image", alike, Glance.Image::name);
    }

    List<Glance.Image> images() {
        return images;
    }

    synchronized Placement placement() throws InterruptedException {
        if (placement == null) {
            CloudSettings wanted = options.cloud();
            List<Neutron.Network> usable =
                    networks.stream().filter(Neutron.Network::usable).toList();
            List<Neutron.Network> external =
                    networks.stream().filter(Neutron.Network::external).toList();
            Neutron.Network network = wanted.network()
                    .or(cloud.session.account().networks()::usual)
                    .map(name -> named(name, "network", usable, Neutron.Network::id, Neutron.Network::name))
                    .orElseGet(() -> only("network", usable, Neutron.Network::name));
            Optional<String> floating = floatingNetwork(network, external);
            // A cloud may hide its list of zones from users. Nova then validates the name at boot.
            List<String> zones = wanted.zone().isPresent() ? cloud.nova.zones() : List.of();
            if (!zones.isEmpty()) {
                named(wanted.zone().orElseThrow(), "availability-zone", zones, name -> name, name -> name);
            }
            if (wanted.volumeType().isPresent()) {
                named(wanted.volumeType().get(), "volume-type", cloud.cinder.types(), name -> name, name -> name);
            }
            // Many clouds have fewer zones for volumes than for servers.
            placement = new Placement(
                    network,
                    floating,
                    external.stream().map(Neutron.Network::name).toList(),
                    wanted.zone().isPresent()
                                    && cloud.cinder
                                            .zones()
                                            .contains(wanted.zone().get())
                            ? wanted.zone()
                            : Optional.empty());
        }
        return placement;
    }

    /**
     * Chooses the floating network: from the flags and the site file, else from clouds.yaml, else from the network's
     * router.
     */
    private Optional<String> floatingNetwork(Neutron.Network network, List<Neutron.Network> external)
            throws InterruptedException {
        CloudAccount.Networks hints = cloud.session.account().networks();
        boolean isReachable = network.external()
                || options.cloud().ipv6()
                || hints.reachable().contains(network.name())
                || hints.reachable().contains(network.id());
        Optional<String> named =
                options.cloud().floatingNetwork().or(() -> isReachable ? Optional.of("none") : hints.floating());
        return named.isEmpty()
                ? cloud.neutron.gatewayOf(network)
                : named.filter(name -> !name.equals("none"))
                        .map(name -> named(
                                        name, "floating-network", external, Neutron.Network::id, Neutron.Network::name)
                                .id());
    }

    private static <T> T only(String kind, List<T> candidates, Function<T, String> name) {
        if (candidates.isEmpty()) {
            throw new InputException(
                    "The project has no " + kind + " to boot with. Create one, or ask the cloud's operator.");
        }
        if (candidates.size() > 1) {
            throw new InputException("The cloud offers several " + kind + "s: "
                    + Words.choices(candidates.stream().map(name).toList()) + ". Choose one with --" + kind + ".");
        }
        return candidates.get(0);
    }

    private static <T> T named(
            String wanted, String kind, List<T> all, Function<T, String> id, Function<T, String> name) {
        List<T> matches = all.stream()
                .filter(each ->
                        id.apply(each).equals(wanted) || name.apply(each).equals(wanted))
                .toList();
        if (matches.isEmpty()) {
            throw new InputException("The cloud has no " + kind + " '" + wanted + "' to boot with. "
                    + Words.suggest(wanted, all.stream().map(name).toList()));
        }
        return only(kind, matches, id);
    }
}
