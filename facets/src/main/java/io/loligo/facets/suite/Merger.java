package io.loligo.facets.suite;

import io.loligo.facets.matrix.Combination;
import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.script.Script;
import io.loligo.facets.script.Scripts;
import io.loligo.facets.script.Watchdog;
import io.loligo.facets.yaml.Draft;
import io.loligo.facets.yaml.DraftMapping;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Merge;
import io.loligo.facets.yaml.MergeCache;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Merges jobs one after another, and applies the filters, scripts and platform exclusions to each. */
final class Merger implements AutoCloseable {
    private static final Mapping BOOKKEEPING = Mapping.EMPTY.with(
            "teuthology",
            new TreeMap<>(Map.of("fragments_dropped", List.of(), "meta", Map.of(), "postmerge", List.of())));
    private static final Pattern LUA_SPECIAL = Pattern.compile("[\\^$%(.\\[*+?-]");

    private final String suiteName;
    private final Selection selection;
    private final Mapping base;
    private final Mapping start;
    private final Fragments fragments;
    private final Watchdog watchdog;
    private final Map<String, Map<Integer, Boolean>> foundInPath = new HashMap<>();
    private final MergeCache cache = new MergeCache();
    private @Nullable Scripts scripts;

    /** A merged config, and the fragments that were left out because their premerge scripts rejected them. */
    record Merged(DraftMapping config, List<Fragment> dropped) {}

    Merger(String suiteName, Selection selection, Mapping base, Fragments fragments, Watchdog watchdog) {
        this.suiteName = suiteName;
        this.selection = selection;
        this.base = base.merge(selection.platform().config());
        this.start = this.base.merge(BOOKKEEPING);
        this.fragments = fragments;
        this.watchdog = watchdog;
    }

    /**
     * Merges the job, and returns empty if it is filtered out or rejected. Such a job is still merged, so that no
     * filter hides an error.
     */
    Optional<Merged> merge(Combination job) {
        List<Mapping> beforeAnyScript = new ArrayList<>(job.fragments().size() + 1);
        beforeAnyScript.add(start);
        for (Fragment fragment : job.fragments()) {
            Fragments.Content content = fragments.of(fragment);
            if (content.premerge().isPresent()) {
                break;
            }
            beforeAnyScript.add(content.body());
        }
        Merged merged = new Merged(new DraftMapping(cache.merge(beforeAnyScript)), new ArrayList<>());
        for (Fragment fragment : job.fragments()
                .subList(beforeAnyScript.size() - 1, job.fragments().size())) {
            Fragments.Content content = fragments.of(fragment);
            Part body = content.premerge().isPresent() ? new DraftMapping(content.body()) : content.body();
            if (content.premerge().isEmpty() || accepts(content.premerge().get(), job, merged.config, body)) {
                Merge.onto(merged.config, body);
            } else {
                merged.dropped.add(fragment);
                Merge.onto(
                        merged.config,
                        Mapping.of(
                                Map.of("teuthology", Map.of("fragments_dropped", List.of(fragment.path()))),
                                content.body().origin()));
            }
        }
        Optional<Script> postmerge = postmerge(merged.config);
        postmerge.ifPresent(script -> scripts().check(script, job.description()));
        boolean stays = passesFilters(job)
                && selection.platform().suits(merged.config)
                && (postmerge.isEmpty() || accepts(postmerge.get(), job, merged.config, null))
                && !selection.platform().isExcludedBy(merged.config);
        return stays ? Optional.of(merged) : Optional.empty();
    }

    boolean passesFilters(Combination job) {
        return selection
                .filters()
                .keep(keyword -> job.description().contains(keyword)
                        || (selection.filters().fragments()
                                && job.fragments().stream().anyMatch(fragment -> isInPath(keyword, fragment))));
    }

    private boolean isInPath(String keyword, Fragment fragment) {
        return foundInPath
                .computeIfAbsent(keyword, any -> new HashMap<>())
                .computeIfAbsent(
                        fragment.rank(),
                        any -> LUA_SPECIAL.matcher(keyword).find()
                                ? scripts().isFound(keyword, fragment.shortPath())
                                : fragment.shortPath().contains(keyword));
    }

    private static Optional<Script> postmerge(DraftMapping config) {
        Part section = config.get("teuthology");
        Part pieces = section != null && Draft.thaw(section) instanceof DraftMapping mapping
                ? mapping.get("postmerge")
                : null;
        List<Value> texts = pieces == null ? List.of() : pieces.freeze().asList("'postmerge'");
        return texts.isEmpty() ? Optional.empty() : Optional.of(Fragments.script("postmerge", texts));
    }

    private boolean accepts(Script script, Combination job, DraftMapping config, @Nullable Part fragment) {
        scripts().check(script, job.description());
        return passesFilters(job)
                && scripts().accepts(script, job.description(), name -> switch (name) {
                    case "yaml" -> config;
                    case "yaml_fragment" -> fragment;
                    case "description" -> job.description();
                    case "frag_paths" ->
                        job.fragments().stream().map(Fragment::path).toList();
                    case "base_frag_paths" ->
                        job.fragments().stream().map(Fragment::shortPath).toList();
                    case "os_type" ->
                        selection
                                .platform()
                                .osType()
                                .filter(any -> fragment == null)
                                .orElse(null);
                    case "os_version" ->
                        selection
                                .platform()
                                .osVersion()
                                .filter(any -> fragment == null)
                                .orElse(null);
                    default -> ofRun(name);
                });
    }

    private @Nullable Object ofRun(String global) {
        return switch (global) {
            case "suite_name" -> suiteName;
            case "seed" -> selection.seed();
            case "base_config" -> base;
            case "filter_in" -> selection.filters().any();
            case "filter_out" -> selection.filters().none();
            case "filter_all" -> selection.filters().all();
            case "filter_fragments" -> selection.filters().fragments();
            default -> null;
        };
    }

    private Scripts scripts() {
        if (scripts == null) {
            scripts = new Scripts(selection.seed(), watchdog);
        }
        return scripts;
    }

    @Override
    public void close() {
        if (scripts != null) {
            scripts.close();
        }
    }
}
