package io.loligo.web;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.Status;
import io.loligo.runner.results.Facets;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredInvestigation;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a run's page shows. Public for the templates.
 *
 * @param shown one page of the jobs that the query asks for
 * @param earlier the previous run, to compare with
 */
public record RunView(
        Results results,
        List<StoredJob> shown,
        int page,
        boolean hasMore,
        List<FacetRow> facets,
        List<Provisioner.Usage> quota,
        int machines,
        Optional<String> earlier,
        Optional<StoredInvestigation> investigation) {
    /** The timeline's width, in SVG units. */
    public static final int WIDTH = 1000;

    private static final int PER_PAGE = 100;
    private static final int MAX_FACETS = 60;

    /** The status counts of the jobs that use one fragment. */
    public record FacetRow(String fragment, Map<Status, Integer> counts, int total) {
        public int failures() {
            return counts.getOrDefault(Status.FAIL, 0) + counts.getOrDefault(Status.DEAD, 0);
        }
    }

    /** One phase of a job on the timeline. */
    public record Bar(String phase, int x, int width, String time) {}

    static RunView of(Store store, StoredRun run, Query query, int page) {
        Results results = Results.of(store, run);
        List<FacetRow> facets = new ArrayList<>();
        new Facets(results.jobs()).jobsByFragment().forEach((fragment, having) -> {
            Map<Status, Integer> counts = new EnumMap<>(Status.class);
            having.stream()
                    .forEach(index -> counts.merge(results.jobs().get(index).status(), 1, Integer::sum));
            facets.add(new FacetRow(fragment, counts, having.cardinality()));
        });
        facets.removeIf(facet -> facet.total == 1);
        facets.sort(Comparator.comparingDouble(facet -> -(double) facet.failures() / facet.total));
        List<StoredJob> shown = chosen(results, query)
                .skip((page - 1L) * PER_PAGE)
                .limit(PER_PAGE + 1)
                .toList();
        return new RunView(
                results,
                shown.subList(0, Math.min(shown.size(), PER_PAGE)),
                page,
                shown.size() > PER_PAGE,
                facets.stream()
                        .limit(MAX_FACETS)
                        .sorted(Comparator.comparing(FacetRow::fragment))
                        .toList(),
                store.runs().quota(run.name()),
                store.machines().upIn(run.name()).size(),
                store.runs().before(run, 1).stream().findFirst(),
                store.investigations().named(run.name()));
    }

    private static Stream<StoredJob> chosen(Results results, Query query) {
        Stream<StoredJob> jobs = query.get("like").isEmpty()
                ? results.jobs().stream()
                : results.groups().stream()
                        .map(FailureGroup::jobs)
                        .filter(group -> group.stream()
                                .anyMatch(job -> Integer.toString(job.id()).equals(query.get("like"))))
                        .flatMap(List::stream);
        return jobs.filter(job -> List.of("", job.status().word()).contains(query.get("status")))
                .filter(job -> query.get("facet").isEmpty()
                        || Facets.of(job.description()).contains(query.get("facet")));
    }

    public StoredRun run() {
        return results.run();
    }

    /**
     * Returns a bar for each phase of the job. The time from the run's start to the job's first phase is shown as
     * waiting.
     */
    public List<Bar> timeline(StoredJob job) {
        Map<StoredJob.Phase, Instant> starts = new EnumMap<>(StoredJob.Phase.class);
        starts.putAll(job.phases());
        starts.put(StoredJob.Phase.WAITING, run().startedAt());
        starts.putIfAbsent(StoredJob.Phase.CLOSED, run().startedAt().plus(run().elapsed()));
        List<Map.Entry<StoredJob.Phase, Instant>> phases = List.copyOf(starts.entrySet());
        return IntStream.range(1, phases.size())
                .mapToObj(next -> {
                    Instant from = phases.get(next - 1).getValue();
                    Instant to = phases.get(next).getValue();
                    return new Bar(
                            phases.get(next - 1).getKey().word(),
                            x(from),
                            Math.max(1, x(to) - x(from)),
                            Words.duration(Duration.between(from, to)));
                })
                .toList();
    }

    private int x(Instant time) {
        return (int) Math.max(
                0,
                Math.min(
                        WIDTH,
                        WIDTH
                                * Duration.between(run().startedAt(), time).toMillis()
                                / Math.max(1, run().elapsed().toMillis())));
    }
}
