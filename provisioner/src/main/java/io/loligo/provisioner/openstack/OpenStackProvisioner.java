package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives each job servers and volumes of its own, in a security group that the run shares. */
final class OpenStackProvisioner implements Provisioner {
    private final Cloud cloud;
    private final BootOptions options;
    private final Admission admission;
    private final RunGroups groups;
    private volatile @Nullable Offer offer;

    OpenStackProvisioner(Cloud cloud, BootOptions options) {
        this.cloud = cloud;
        this.options = options;
        this.groups = new RunGroups(cloud);
        this.admission = new Admission(cloud, groups);
    }

    @Override
    public void check(List<MachineRequest> requests) throws InterruptedException {
        Set<String> problems = new LinkedHashSet<>();
        checkKey().ifPresent(problems::add);
        Offer offered = offer();
        Map<Allowance.Of, Allowance> quota = admission.quota();
        for (MachineRequest request : requests) {
            try {
                if (cloud.marks(request.run(), Marks.ALL_JOBS).asDescription().length() > Marks.LONGEST) {
                    problems.add(
                            "The names of the run, owner and cluster are too long to mark resources with. Shorten --owner or --name.");
                }
                checkFit(offered.blueprint(request, options), quota).ifPresent(problems::add);
            } catch (InputException e) {
                problems.add(String.valueOf(e.getMessage()));
            }
        }
        InputException.throwIfAny(problems);
    }

    private Optional<String> checkKey() throws InterruptedException {
        if (options.keyName().isEmpty()) {
            return Optional.empty();
        }
        String name = options.keyName().get();
        Optional<String> publicKey = cloud.nova.publicKey(name);
        if (publicKey.isEmpty()) {
            List<String> names = cloud.nova.keyNames();
            return Optional.of("You have no keypair '" + name + "' in this cloud. "
                    + (names.isEmpty() ? "" : Words.suggest(name, names) + " ")
                    + "Add it with 'openstack keypair create --public-key FILE " + name
                    + "', or leave out --key-name.");
        }
        // The local cloud takes any name, and has no key behind it.
        boolean matches = publicKey.get().isEmpty() || publicKey.get().contains(options.loginKey());
        return options.keyFile()
                .filter(file -> !matches)
                .map(file -> file + " is not the private half of the keypair '" + name
                        + "'. Give the right file, or leave out --key-filename and Loligo will use a key of its own.");
    }

    private Optional<String> checkFit(Blueprint blueprint, Map<Allowance.Of, Allowance> quota) {
        if (blueprint.needs(Allowance.Of.VOLUMES) > 0 && !cloud.cinder.isOffered()) {
            return Optional.of("A job needs volumes (" + blueprint
                    + "), but this cloud has no volume service. Leave out the jobs that do.");
        }
        return quota.entrySet().stream()
                .filter(each -> blueprint.needs(each.getKey()) > each.getValue().total())
                .findFirst()
                .map(each -> "A job (" + blueprint + ") needs " + blueprint.needs(each.getKey()) + " "
                        + each.getKey().unit() + ", but the project's whole quota is "
                        + each.getValue().total() + ". Make the job smaller, or have the quota raised.");
    }

    @Override
    public Lease acquire(MachineRequest request, Progress progress) throws InterruptedException {
        Blueprint blueprint = offer().blueprint(request, options);
        Marks marks = cloud.marks(request.run(), Integer.toString(request.job()));
        Boot boot = new Boot(cloud, options, blueprint, marks);
        Runnable leave = admission.admit(blueprint, progress, () -> {
            progress.booting(blueprint.toString());
            undoneOnFailure(marks, () -> boot.create(groups.ensure(request.run())));
        });
        List<Machine> machines = new ArrayList<>();
        try {
            undoneOnFailure(marks, () -> machines.addAll(boot.await(progress)));
        } catch (InterruptedException | RuntimeException e) {
            leave.run();
            throw e;
        }
        return new OpenStackLease(cloud, marks, machines, leave);
    }

    /** Sweeps by marks rather than by ids, which also finds a resource whose create reply was lost. */
    private void undoneOnFailure(Marks marks, Concurrently.Action action) throws InterruptedException {
        try {
            action.run();
        } catch (InterruptedException | RuntimeException failure) {
            try {
                Concurrently.shielded(new Sweep(cloud, marks::equals, resource -> {})::run);
            } catch (UnavailableException leak) {
                if (failure instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                }
                throw new UnavailableException(
                        requireNonNullElse(failure.getMessage(), "Interrupted.") + " " + leak.getMessage(), failure);
            }
            throw failure;
        }
    }

    @Override
    public void finish(String run) throws InterruptedException {
        groups.removeIfUnused(run);
    }

    private Offer offer() throws InterruptedException {
        Offer known = offer;
        if (known == null) {
            known = Offer.of(cloud);
            offer = known;
        }
        return known;
    }
}
