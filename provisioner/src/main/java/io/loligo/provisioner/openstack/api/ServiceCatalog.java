package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import org.openstack4j.api.types.ServiceType;

/**
 * The URL of each service that Loligo uses, chosen from keystone's catalog according to the account's settings.
 *
 * @param warning describes a choice that the user may not expect
 */
record ServiceCatalog(Map<ServiceType, String> urls, Optional<String> warning) {
    /** A service's key prefix in clouds.yaml, and its types in a catalog, in order of preference. */
    private record Names(String prefix, List<String> types) {}

    private static final Map<ServiceType, Names> NAMES = Map.of(
            ServiceType.COMPUTE, new Names("compute", List.of("compute")),
            ServiceType.BLOCK_STORAGE,
                    new Names(
                            "block_storage", List.of("volumev3", "block-storage", "block-store", "volumev2", "volume")),
            ServiceType.IMAGE, new Names("image", List.of("image")),
            ServiceType.NETWORK, new Names("network", List.of("network")),
            ServiceType.OBJECT_STORAGE, new Names("object_store", List.of("object-store")));

    private record Endpoint(String type, String name, String facing, String region, String url) {}

    static ServiceCatalog of(JsonNode catalog, CloudAccount account, String projectId) {
        List<Endpoint> all = catalog.valueStream()
                .flatMap(service -> service.path("endpoints")
                        .valueStream()
                        .map(endpoint -> new Endpoint(
                                service.path("type").asText(),
                                service.path("name").asText(),
                                endpoint.path("interface").asText(),
                                endpoint.path("region_id")
                                        .asText(endpoint.path("region").asText("")),
                                endpoint.path("url").asText())))
                .toList();
        List<String> regions = candidates(all, ServiceType.COMPUTE, account).stream()
                .map(Endpoint::region)
                .distinct()
                .toList();
        String region = account.region().orElse(regions.isEmpty() ? "" : regions.get(0));
        Map<ServiceType, String> urls = new EnumMap<>(ServiceType.class);
        for (ServiceType type : NAMES.keySet()) {
            CloudAccount.Service service = service(type, account);
            List<Endpoint> candidates = candidates(all, type, account);
            service.url()
                    .map(url -> url.replaceAll("[%$]\\((project|tenant)_id\\)s", Matcher.quoteReplacement(projectId)))
                    .or(() -> firstIn(service.region().orElse(region), candidates))
                    .or(() -> firstIn("", candidates))
                    .ifPresent(url -> urls.put(type, url.strip().replaceAll("/+$", "")));
        }
        if (!urls.containsKey(ServiceType.COMPUTE)) {
            throw new InputException(
                    regions.isEmpty()
                            ? "The cloud has no compute service with the interface '"
                                    + String.join("' or '", account.endpoints().interfaces())
                                    + "'. Check the interface in " + account.source() + "."
                            : "The region '" + region + "' of " + account.source() + " does not exist. "
                                    + Words.suggest(region, regions));
        }
        return new ServiceCatalog(
                urls,
                Optional.of("The cloud has several regions: " + Words.choices(regions)
                                + ". Loligo uses the catalog's first, " + region
                                + ", as the openstack client does. Name a region in " + account.source() + ".")
                        .filter(any -> account.region().isEmpty() && regions.size() > 1));
    }

    private static Optional<String> firstIn(String region, List<Endpoint> candidates) {
        return candidates.stream()
                .filter(endpoint -> endpoint.region.equals(region))
                .map(Endpoint::url)
                .findFirst();
    }

    /** Returns the service's endpoints in all regions, in order of preference. */
    private static List<Endpoint> candidates(List<Endpoint> all, ServiceType type, CloudAccount account) {
        CloudAccount.Service service = service(type, account);
        List<String> types = service.type().map(List::of).orElse(requireNonNull(NAMES.get(type)).types);
        List<String> interfaces =
                service.interfaces().isEmpty() ? account.endpoints().interfaces() : service.interfaces();
        return all.stream()
                .filter(endpoint -> types.contains(endpoint.type) && interfaces.contains(endpoint.facing))
                .filter(endpoint -> service.name().map(endpoint.name::equals).orElse(true))
                .sorted(Comparator.comparingInt((Endpoint endpoint) -> types.indexOf(endpoint.type))
                        .thenComparingInt(endpoint -> interfaces.indexOf(endpoint.facing)))
                .toList();
    }

    private static CloudAccount.Service service(ServiceType type, CloudAccount account) {
        return requireNonNull(account.endpoints().byService().get(requireNonNull(NAMES.get(type)).prefix));
    }
}
