package io.loligo.provisioner.openstack;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the cloud has to choose from, and the rules for choosing. */
record Offer(List<Nova.Flavor> flavors, List<Glance.Image> images, List<Neutron.Network> networks) {
    private static final Comparator<Nova.Flavor> BY_SIZE = Comparator.comparingInt(Nova.Flavor::cpus)
            .thenComparingInt(Nova.Flavor::ram)
            .thenComparingInt(Nova.Flavor::disk)
            .thenComparing(Nova.Flavor::name);

    static Offer of(Cloud cloud) throws InterruptedException {
        return new Offer(
                cloud.nova.flavors(),
                cloud.glance.images().stream().filter(Glance.Image::active).toList(),
                cloud.neutron.networks());
    }

    Blueprint blueprint(MachineRequest request, BootOptions options) {
        Glance.Image image = options.image()
                .map(wanted -> named(wanted, "image", images, Glance.Image::id, Glance.Image::name))
                .orElseGet(() -> imageFor(request.system()));
        List<Blueprint.Node> nodes = request.nodes().stream()
                .map(needs -> new Blueprint.Node(
                        flavorFor(needs, image),
                        needs.get(Need.VOLUME_COUNT),
                        Math.max(1, needs.get(Need.VOLUME_SIZE))))
                .toList();
        return new Blueprint(image, network(options.network()), nodes);
    }

    private Nova.Flavor flavorFor(Requirements needs, Glance.Image image) {
        int ram = Math.max(needs.get(Need.RAM), image.minRam());
        int disk = Math.max(1, Math.max(needs.get(Need.DISK), image.minDisk()));
        return flavors.stream()
                .filter(flavor -> flavor.cpus() >= needs.get(Need.CPUS) && flavor.ram() >= ram && flavor.disk() >= disk)
                .min(BY_SIZE)
                .orElseThrow(
                        () -> new InputException(
                                "No flavor has " + Words.count(needs.get(Need.CPUS), "vCPU") + asker(needs, Need.CPUS)
                                        + ", "
                                        + ram + " MB of RAM" + asker(needs, Need.RAM) + " and " + disk + " GB of disk"
                                        + asker(needs, Need.DISK) + ". "
                                        + flavors.stream()
                                                .max(BY_SIZE)
                                                .map(largest -> "The largest is " + largest + ". ")
                                                .orElse("")
                                        + "Ask for less there, or lower the defaults under 'openstack' in ~/.teuthology.yaml."));
    }

    private static String asker(Requirements needs, Need need) {
        Origin origin = needs.amount(need).origin();
        return " (" + (origin.equals(Origin.BUILT_IN) ? "the default" : origin) + ")";
    }

    private Glance.Image imageFor(OperatingSystem system) {
        List<Glance.Image> candidates = images;
        if (system.type().isPresent()) {
            String type = system.type().get().toLowerCase(Locale.ROOT);
            String version = system.version().orElse("");
            String stem = type + "-" + version;
            candidates = Stream.<Predicate<Glance.Image>>of(
                            image -> image.name().equals("teuthology-" + stem + "-" + system.arch()),
                            image -> image.distro().equalsIgnoreCase(type)
                                    && (version.isEmpty() || image.version().equals(version)),
                            image -> (image.name().toLowerCase(Locale.ROOT).replace(' ', '-') + "-")
                                    .matches("(.*-)?" + Pattern.quote(stem) + (version.isEmpty() ? ".*" : "[^0-9].*")))
                    .map(rule -> images.stream()
                            .filter(rule)
                            .filter(image ->
                                    image.arch().isEmpty() || image.arch().equals(system.arch()))
                            .toList())
                    .filter(found -> !found.isEmpty())
                    .findFirst()
                    .orElseThrow(() -> new InputException("The cloud has no image of " + system
                            + ". Upload one, or choose another with --image: "
                            + Words.choices(
                                    images.stream().map(Glance.Image::name).toList()) + "."));
        }
        return only("image", candidates, Glance.Image::name);
    }

    private Neutron.Network network(Optional<String> wanted) {
        List<Neutron.Network> usable =
                networks.stream().filter(Neutron.Network::usable).toList();
        return wanted.map(name -> named(name, "network", usable, Neutron.Network::id, Neutron.Network::name))
                .orElseGet(() -> only("network", usable, Neutron.Network::name));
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
