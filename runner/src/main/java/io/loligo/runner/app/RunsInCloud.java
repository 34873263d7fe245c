package io.loligo.runner.app;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.task.Command;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Finds the run that a user names among the runs that have resources in the cloud. An ambiguous name is an error. */
record RunsInCloud(Workspace workspace, Cloud cloud, Set<RunMark> present) {
    /** Returns the marks of the one run that {@code wanted} names. A queued run has one mark for each worker. */
    Set<RunMark> find(String wanted) {
        Set<RunMark> found = findHere(wanted);
        if (found.isEmpty()) {
            refuseRunElsewhere(wanted);
        }
        return found;
    }

    /** To report "nothing to delete" for a run whose machines are in another cluster would leave them running. */
    private void refuseRunElsewhere(String wanted) {
        Optional<StoredRun> elsewhere = workspace
                .ifStoreWorks(store -> stored(store, wanted, true)
                        .flatMap(mark -> store.runs().named(mark.name()))
                        .filter(run -> !List.of("", cloud.scope())
                                .contains(run.placement().scope()))
                        .filter(run -> !store.machines().upIn(run.name()).isEmpty()))
                .flatMap(found -> found);
        if (elsewhere.isPresent()) {
            StoredRun run = elsewhere.get();
            throw new InputException("The machines of the run " + run.name()
                    + " belong to another cloud, cluster or owner. Delete them with: " + UserOutput.program() + " "
                    + run.placement().teardown() + " --run " + Command.quote(run.name()));
        }
    }

    private Set<RunMark> findHere(String wanted) {
        Set<RunMark> byId = having(mark -> mark.id().equals(wanted) && !wanted.isEmpty());
        if (present.isEmpty() || !byId.isEmpty()) {
            return byId;
        }
        Set<RunMark> named = wanted.equals(Runs.LATEST) ? Set.of() : having(mark -> cloud.isNamed(mark, wanted));
        Optional<RunMark> own = workspace
                .ifStoreWorks(store -> stored(store, wanted, named.isEmpty()))
                .flatMap(found -> found);
        if (own.isPresent()) {
            Set<RunMark> namesakes =
                    having(mark -> cloud.isNamed(mark, own.get().name()));
            namesakes.stream()
                    .map(RunMark::id)
                    .filter(id -> !id.equals(own.get().id()) && !id.isEmpty())
                    .distinct()
                    .forEach(id -> workspace
                            .output()
                            .result("Left alone: another run of that name. For that one, give --run " + id));
            return having(mark ->
                    namesakes.contains(mark) && mark.id().equals(own.get().id()));
        }
        List<String> ids = named.stream().map(RunMark::id).distinct().toList();
        if (ids.size() == 1) {
            return named;
        } else if (ids.isEmpty()) {
            throw new InputException("'" + wanted + "' does not name one of the runs that have something in the cloud: "
                    + Words.choices(
                            present.stream().map(RunMark::name).distinct().toList()) + ".");
        }
        throw new InputException("Several runs in the cloud are called " + wanted + ". Give --run the id of one: "
                + ids.stream().filter(id -> !id.isEmpty()).sorted().collect(joining(", ")) + ".");
    }

    /**
     * Looks a run up in the store. A partial name is matched only here, since the store also knows the runs that have
     * nothing left in the cloud. It must match whole words, so that "pr-1" is never taken for "pr-12".
     */
    private static Optional<RunMark> stored(Store store, String wanted, boolean mayBePart) {
        Pattern wholeWords = Pattern.compile("(?<![\\p{L}\\p{N}])" + Pattern.quote(wanted) + "(?![\\p{L}\\p{N}])");
        Optional<StoredRun> run = store.runs().named(wanted);
        if (wanted.equals(Runs.LATEST)) {
            run = store.runs().newest(1).stream().findFirst();
        } else if (run.isEmpty() && mayBePart) {
            List<StoredRun> matches = store.runs().containing(wanted);
            run = matches.stream()
                    .filter(only -> matches.size() == 1
                            && wholeWords.matcher(only.name()).find())
                    .findFirst();
        }
        return run.map(found -> store.runs().mark(found.name()));
    }

    private Set<RunMark> having(Predicate<RunMark> test) {
        return present.stream().filter(test).collect(toSet());
    }
}
