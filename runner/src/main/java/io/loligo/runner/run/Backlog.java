package io.loligo.runner.run;

import static java.util.Objects.requireNonNullElse;

import io.loligo.provisioner.MachineRequest;
import io.loligo.runner.Verdict;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The jobs of a run that have no final verdict: which wait, which are under way, and whether to go on at all. */
final class Backlog {
    /** After this many boots in a row have failed, and none is left to finish, the cloud is taken to be broken. */
    static final int MOST_FAILED_BOOTS = 5;

    /** An attempt, and the one request that stands for it while it waits. */
    record Waiting(Attempt attempt, MachineRequest request) {}

    private final String run;
    private final RunSettings.Policy policy;
    private final int lastJob;
    private final Map<Object, Deque<Waiting>> byKind = new LinkedHashMap<>();
    private final Set<Object> failedToBoot = new HashSet<>();

    /** Those with no verdict yet, in the order of their start. The first so many may run their tasks. */
    private final List<Attempt> seated = new ArrayList<>();

    private int waiting;
    private int underWay;
    private int failedBoots;
    private String lastFault = "";
    private @Nullable String stopReason;

    Backlog(String run, RunSettings.Policy policy, List<Attempt> attempts, int lastJob) {
        this.run = run;
        this.policy = policy;
        this.lastJob = policy.keep().keeps(new Verdict.Passed(), true, false) ? lastJob : 0;
        attempts.forEach(attempt -> add(attempt, Deque::addLast));
    }

    private void add(Attempt attempt, BiConsumer<Deque<Waiting>, Waiting> where) {
        MachineRequest request = attempt.job().request(run, attempt.number());
        where.accept(byKind.computeIfAbsent(request.kind(), any -> new ArrayDeque<>()), new Waiting(attempt, request));
        waiting++;
    }

    /** Waits until a job could be started. Returns false when none ever will, and none is under way. */
    synchronized boolean awaitCandidates() throws InterruptedException {
        while (candidates().isEmpty() && underWay > 0) {
            wait();
        }
        return !candidates().isEmpty();
    }

    /** The last job waits for all others, if its machines are to be kept, so that they need not give way. */
    synchronized List<Waiting> candidates() {
        if (stopReason != null
                || failedBoots >= MOST_FAILED_BOOTS
                || seated.size() >= policy.simultaneousJobs() + (long) policy.bootAhead()) {
            return List.of();
        }
        List<Waiting> firsts = byKind.values().stream()
                .flatMap(queue -> Stream.ofNullable(queue.peek()))
                .filter(first -> waiting == 1
                        || first.request.job() != lastJob
                        || first.attempt.number() > 1
                        || !failedToBoot.isEmpty())
                .sorted(Comparator.comparingInt(first -> first.request.job()))
                .toList();
        // One kind that cannot boot must not pass for a broken cloud.
        List<Waiting> trusted = firsts.stream()
                .filter(first -> !failedToBoot.contains(first.request.kind()))
                .toList();
        return (trusted.isEmpty() ? firsts : trusted)
                .stream()
                        .limit(policy.simultaneousJobs() == 1 ? 1 : Long.MAX_VALUE)
                        .toList();
    }

    synchronized boolean hasFreeSeat() {
        return seated.size() < policy.simultaneousJobs();
    }

    /** Empty if it is no longer wanted. */
    synchronized Optional<Attempt> start(MachineRequest request) {
        Optional<Waiting> found = remove(
                request.job(), Stream.ofNullable(byKind.get(request.kind())).filter(any -> stopReason == null));
        found.ifPresent(started -> {
            seated.add(started.attempt);
            underWay++;
        });
        return found.map(Waiting::attempt);
    }

    /** Takes out a job that is waiting. */
    synchronized Optional<Attempt> withdraw(int job) {
        notifyAll();
        return remove(job, byKind.values().stream()).map(Waiting::attempt);
    }

    private Optional<Waiting> remove(int job, Stream<Deque<Waiting>> queues) {
        for (Deque<Waiting> queue : queues.toList()) {
            for (Iterator<Waiting> each = queue.iterator(); each.hasNext(); ) {
                Waiting found = each.next();
                if (found.request.job() == job) {
                    each.remove();
                    waiting--;
                    return Optional.of(found);
                }
            }
        }
        return Optional.empty();
    }

    synchronized void booted() {
        failedBoots = 0;
        failedToBoot.clear();
        notifyAll();
    }

    synchronized boolean mayRun(Attempt attempt) {
        return seated.stream()
                .limit(policy.simultaneousJobs())
                .anyMatch(each -> each.job().id() == attempt.job().id());
    }

    synchronized void awaitTurn(Attempt attempt) throws InterruptedException {
        while (!mayRun(attempt)) {
            wait();
        }
    }

    /** Returns whether it is to be tried again. */
    synchronized boolean judged(Attempt attempt, Verdict verdict, boolean hadMachines) {
        seated.removeIf(each -> each.job().id() == attempt.job().id());
        notifyAll();
        boolean broke = verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.INFRASTRUCTURE;
        if (hadMachines) {
            // Its machines are about to make room, which may be all that the cloud lacked.
            booted();
        } else if (broke) {
            failedBoots++;
            failedToBoot.add(attempt.job().request(run, 1).kind());
            lastFault = verdict.reason();
        }
        return broke && attempt.earlier().size() < policy.retries() && stopReason == null;
    }

    synchronized void ended(Attempt attempt, Optional<Attempt> again) {
        seated.removeIf(each -> each.job().id() == attempt.job().id());
        again.ifPresent(next -> add(next, Deque::addFirst));
        underWay--;
        notifyAll();
    }

    /** The first reason stands. */
    synchronized void stop(String reason) {
        stopReason = requireNonNullElse(stopReason, reason);
        notifyAll();
    }

    synchronized Optional<String> stopReason() {
        return Optional.ofNullable(stopReason);
    }

    synchronized Optional<String> brokenCloud() {
        return Optional.of(lastFault).filter(any -> failedBoots >= MOST_FAILED_BOOTS && waiting > 0);
    }

    synchronized List<Attempt> unstarted() {
        return byKind.values().stream()
                .flatMap(Deque::stream)
                .map(Waiting::attempt)
                .filter(attempt -> attempt.earlier().isEmpty())
                .sorted(Comparator.comparingInt(attempt -> attempt.job().id()))
                .toList();
    }
}
