package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A preview of the machines that some jobs would get from a cloud, and of the problems that would stop them. Computing
 * it creates nothing.
 *
 * @param atOnce how many of the jobs fit in the free quota together, taking the largest first
 * @param bindingLimit the quota that keeps the next job out, if there is one
 */
public record Preflight(List<Kind> kinds, int atOnce, Optional<String> bindingLimit, List<String> problems) {
    /**
     * The jobs that need the same machines.
     *
     * @param atOnce how many such jobs fit the free quota; empty if it sets no limit
     */
    public record Kind(
            String machines, List<Integer> jobs, Optional<Long> atOnce, String limit, boolean imageIsMissing) {}

    public static Preflight of(Cloud cloud, BootOptions options, List<MachineRequest> requests)
            throws InterruptedException {
        return of(cloud, options, new CloudCatalog(cloud, options), requests);
    }

    static Preflight of(Cloud cloud, BootOptions options, CloudCatalog catalog, List<MachineRequest> requests)
            throws InterruptedException {
        Set<String> problems = new LinkedHashSet<>();
        keyProblem(cloud, options.login()).ifPresent(problems::add);
        Map<Allowance.Of, Allowance> quota = catalog.quota();
        Amounts total = Amounts.of(quota, Allowance::total);
        Amounts free = Amounts.of(quota, Allowance::free);
        Map<Blueprint, List<Integer>> jobs = new LinkedHashMap<>();
        for (List<MachineRequest> alike : requests.stream()
                .collect(groupingBy(MachineRequest::kind, LinkedHashMap::new, Collectors.toList()))
                .values()) {
            try {
                if (cloud.marks(alike.get(0).run(), Marks.ALL_JOBS)
                                .labels()
                                .inUse()
                                .asDescription()
                                .length()
                        > Labels.LONGEST) {
                    problems.add(
                            "The names of the run, owner and cluster are too long to mark resources with. Shorten one of them.");
                }
                Blueprint blueprint = catalog.blueprint(alike.get(0));
                jobs.computeIfAbsent(blueprint, any -> new ArrayList<>())
                        .addAll(alike.stream().map(MachineRequest::job).toList());
                misfit(cloud, catalog, blueprint, total).ifPresent(problems::add);
            } catch (InputException e) {
                problems.addAll(e.problems());
            }
        }
        int atOnce = 0;
        Optional<String> binding = Optional.empty();
        Amounts left = free;
        for (Blueprint blueprint : jobs.keySet().stream()
                .sorted(Comparator.comparingDouble(each -> -each.needs().shareOf(total)))
                .toList()) {
            for (int waiting = requireNonNull(jobs.get(blueprint)).size(); waiting > 0; waiting--) {
                if (!blueprint.needs().fitIn(left)) {
                    binding =
                            binding.or(() -> Optional.of(limit(blueprint.needs().tightestIn(free), free)));
                    break;
                }
                left = left.minus(blueprint.needs());
                atOnce++;
            }
        }
        return new Preflight(
                jobs.entrySet().stream()
                        .map(each -> kind(each.getKey(), each.getValue(), quota))
                        .toList(),
                atOnce,
                binding,
                List.copyOf(problems));
    }

    private static Kind kind(Blueprint blueprint, List<Integer> jobs, Map<Allowance.Of, Allowance> quota) {
        Amounts free = Amounts.of(quota, Allowance::free);
        Allowance.Of tightest = blueprint.needs().tightestIn(free);
        Optional<Long> atOnce = Optional.ofNullable(quota.get(tightest))
                .filter(allowance -> allowance.limit() >= 0)
                .map(allowance ->
                        allowance.free() / Math.max(1, blueprint.needs().get(tightest)));
        return new Kind(
                blueprint.toString(),
                jobs.stream().sorted().toList(),
                atOnce,
                atOnce.isPresent() ? limit(tightest, free) : "",
                blueprint.image().id().isEmpty());
    }

    private static String limit(Allowance.Of quota, Amounts free) {
        return free.get(quota) + " free " + quota.unit();
    }

    static Optional<String> keyProblem(Cloud cloud, BootOptions.Login login) throws InterruptedException {
        if (login.keyName().isEmpty()) {
            return Optional.empty();
        }
        String name = login.keyName().get();
        Optional<String> publicKey = cloud.nova.publicKey(name);
        if (publicKey.isEmpty()) {
            List<String> names = cloud.nova.keyNames();
            return Optional.of("You have no keypair '" + name + "' in this cloud. "
                    + (names.isEmpty() ? "" : Words.suggest(name, names) + " ")
                    + "Add it with 'openstack keypair create --public-key FILE " + name
                    + "', or leave out --key-name.");
        }
        // The local cloud accepts any keypair name, and returns an empty key for it.
        boolean matches = publicKey.get().isEmpty() || publicKey.get().contains(login.publicKey());
        return login.keyFile()
                .filter(file -> !matches)
                .map(file -> file + " is not the private half of the keypair '" + name
                        + "'. Give the right file, or leave out --key-filename and Loligo will use a key of its own.");
    }

    private static Optional<String> misfit(Cloud cloud, CloudCatalog catalog, Blueprint blueprint, Amounts total) {
        if (blueprint.needs().get(Allowance.Of.VOLUMES) > 0 && !cloud.cinder.isOffered()) {
            return Optional.of("A job needs volumes (" + blueprint
                    + "), but this cloud has no volume service. Leave out the jobs that do.");
        }
        return blueprint
                .needs()
                .lackingIn(total)
                .map(of -> "A job (" + blueprint + ") needs "
                        + blueprint.needs().get(of) + " " + of.unit() + ", but the project's whole quota is "
                        + total.get(of) + scopeOf(of, catalog) + ". Make the job smaller, or have the quota raised.");
    }

    private static String scopeOf(Allowance.Of quota, CloudCatalog catalog) {
        return switch (quota) {
            case VOLUMES, GIGABYTES ->
                catalog.volumeType()
                        .map(type -> " for the --volume-type " + type)
                        .orElse("");
            case FLOATING_IPS -> ", without unused addresses that have a description or belong to another network";
            default -> "";
        };
    }
}
