package io.loligo.provisioner.openstack;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.waiting.Concurrently;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks each thing that a run needs from a cloud, without creating anything. */
public record Checkup(Cloud cloud, BootOptions options, Requirements defaults) {
    /** The result of one check. If it failed, the text says how to fix the problem. */
    public record Finding(String subject, boolean fine, String text) {
        public static Finding of(String subject, Concurrently.Call<String> check) throws InterruptedException {
            try {
                return new Finding(subject, true, check.get());
            } catch (InputException | UnavailableException e) {
                return new Finding(subject, false, Words.cause(e));
            }
        }
    }

    public List<Finding> run() throws InterruptedException {
        List<Finding> findings =
                new ArrayList<>(List.of(Finding.of("services", () -> services()), Finding.of("quota", () -> quota())));
        if (findings.get(0).fine) {
            CloudCatalog offer = new CloudCatalog(cloud, options);
            findings.add(Finding.of("image", () -> image(offer)));
            findings.add(Finding.of(
                    "flavor",
                    () -> offer.node(defaults, new Glance.Image("", "", "", 0, 0, new Labels(Map.of())))
                            + ", for a node with the default requirements"));
            findings.add(
                    Finding.of(
                            "network",
                            () -> offer.placement().network().name()
                                    + (offer.placement().floatingNetwork().isPresent()
                                            ? ", with floating addresses"
                                            : ", whose addresses this machine must be able to reach; otherwise give --floating-network or --jump-host")));
            findings.add(Finding.of("key", () -> key()));
        }
        return findings;
    }

    private String services() throws InterruptedException {
        cloud.nova.flavors();
        cloud.glance.images();
        cloud.neutron.networks();
        cloud.cinder.quota();
        return "compute, image, network" + (cloud.neutron.hasSecurityGroups() ? "" : " (no security groups)")
                + (cloud.cinder.isOffered() ? ", volume" : "; no volumes, so jobs that need them are refused")
                + (cloud.objectStore().isPresent()
                        ? ", object store"
                        : "; no object store, so --upload needs --archive-upload");
    }

    private String quota() throws InterruptedException {
        Map<Allowance.Of, Allowance> quota = cloud.quota();
        String free = quota.entrySet().stream()
                .filter(each -> each.getValue().limit() >= 0)
                .map(each -> each.getValue().free() + " of " + each.getValue().limit() + " "
                        + each.getKey().unit())
                .collect(joining(", "));
        if (!new Blueprint.Node(new Nova.Flavor("", "", 1, 1, 0), 0, 0, 0)
                .server()
                .fitIn(Amounts.of(quota, Allowance::free)
                        .plus(OtherMachines.of(cloud).kept(Set.of())))) {
            throw new UnavailableException("There is no room for a server. Free: " + free
                    + ". Delete some, as with 'loligo openstack --teardown', or have the quota raised.");
        }
        return free.isEmpty() ? "unlimited" : "free: " + free;
    }

    private String image(CloudCatalog offer) {
        if (options.image().isEmpty() && offer.images().size() > 1) {
            return "a job must name its os_type, or --image must choose among "
                    + Words.choices(
                            offer.images().stream().map(Glance.Image::name).toList());
        }
        return offer.image(OperatingSystem.of(Mapping.EMPTY)).name();
    }

    private String key() throws InterruptedException {
        InputException.throwIfAny(
                Preflight.keyProblem(cloud, options.login()).stream().toList());
        return options.login()
                        .keyName()
                        .map(name -> "the keypair " + name + "; ")
                        .orElse("") + "Loligo logs in with "
                + options.login().keyFile().map(Path::toString).orElse("a key of its own");
    }
}
