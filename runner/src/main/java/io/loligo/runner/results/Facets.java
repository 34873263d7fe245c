package io.loligo.runner.results;

import io.loligo.runner.store.StoredJob;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * An index of which jobs have each fragment. It needs only the jobs' descriptions, so it works for teuthology's
 * archives too.
 */
public final class Facets {
    private final SortedMap<String, BitSet> jobsByFragment = new TreeMap<>();

    public Facets(List<StoredJob> jobs) {
        for (int index = 0; index < jobs.size(); index++) {
            for (String fragment : of(jobs.get(index).description())) {
                jobsByFragment.computeIfAbsent(fragment, any -> new BitSet()).set(index);
            }
        }
        jobsByFragment.values().removeIf(having -> having.cardinality() == jobs.size());
    }

    /**
     * Returns, for each fragment, the list positions of the jobs that have it. Fragments that every job has are left
     * out.
     */
    public SortedMap<String, BitSet> jobsByFragment() {
        return jobsByFragment;
    }

    /**
     * Splits a description into fragments: {@code rados/basic/{fs/xfs msgr/{async fast}}} gives rados/basic, fs/xfs,
     * msgr/async and msgr/fast. The sub-suite's path is not prefixed, so a fragment that several sub-suites link to has
     * one name.
     */
    public static Set<String> of(String description) {
        int first = description.indexOf('{');
        Set<String> fragments = new LinkedHashSet<>();
        fragments.add((first < 0 ? description : description.substring(0, first)).replaceAll("/$|\\.yaml$", ""));
        Deque<String> prefixes = new ArrayDeque<>(List.of(""));
        StringBuilder word = new StringBuilder();
        for (int at = first + 1; first >= 0 && at < description.length() && !prefixes.isEmpty(); at++) {
            char next = description.charAt(at);
            if (next == '{') {
                prefixes.push(prefixes.element() + word);
            } else if (next != ' ' && next != '}') {
                word.append(next);
                continue;
            } else if (!word.isEmpty()) {
                String name = prefixes.element() + word;
                fragments.add(name.endsWith(".yaml") ? name.substring(0, name.length() - ".yaml".length()) : name);
            }
            word.setLength(0);
            if (next == '}') {
                prefixes.pop();
            }
        }
        fragments.remove("");
        return fragments;
    }
}
