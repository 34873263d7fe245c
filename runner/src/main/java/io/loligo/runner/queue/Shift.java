package io.loligo.runner.queue;

import static java.util.stream.Collectors.toSet;

import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Status;
import io.loligo.runner.lab.Tenure;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Kills;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A worker's time under one lease: the jobs that it has, and the threads that work for it. */
final class Shift implements AutoCloseable {
    final Post post;
    final Tenure tenure;

    private final int capacity;
    private final Runnable bell;
    private final Set<Seat> seats = ConcurrentHashMap.newKeySet();
    private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
    private volatile boolean allPassed = true;
    private volatile Optional<RuntimeException> fault = Optional.empty();

    Shift(Post post, List<String> tubes, int capacity, Runnable bell) {
        this.post = post;
        this.capacity = capacity;
        this.bell = bell;
        this.tenure = new Tenure(post.store(), post.lab().site().lab().lease(), tubes, capacity, bell);
    }

    boolean hasFreeSeat() {
        return seats.size() < capacity;
    }

    boolean isIdle() {
        return threads.isEmpty();
    }

    boolean allPassed() {
        return allPassed;
    }

    /** Throws what has kept one of its threads from giving a job back. Only the end of the lease frees such a job. */
    void requireSound() {
        fault.ifPresent(failure -> {
            throw failure;
        });
    }

    Set<String> runs() {
        return seats.stream().map(seat -> seat.job().run()).collect(toSet());
    }

    /** Claims only if a seat is free. Returns whether a job was started. */
    synchronized boolean start(
            Supplier<Optional<Claims.Claim>> claim, Concurrently.Work<Seat, Seat.Setting> preparation) {
        Optional<Seat> taken =
                (hasFreeSeat() ? claim.get() : Optional.<Claims.Claim>empty()).map(claimed -> new Seat(post, claimed));
        taken.ifPresent(seat -> {
            seats.add(seat);
            aside(() -> {
                try {
                    if (!EnumSet.of(Status.PASS, Status.QUEUED).contains(seat.run(preparation))) {
                        allPassed = false;
                    }
                } finally {
                    seats.remove(seat);
                }
            });
        });
        return taken.isPresent();
    }

    /** On a thread that the shift waits for. */
    void aside(Concurrently.Action work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (InterruptedException e) {
                post.log().accept("Some work was interrupted.");
            } catch (RuntimeException e) {
                fault = Optional.of(e);
            } finally {
                threads.remove(Thread.currentThread());
                bell.run();
            }
        });
        threads.add(thread);
        thread.start();
    }

    void obeyKills() {
        for (String run : runs()) {
            Map<Integer, String> kills = post.store().kills().of(run);
            seats.stream()
                    .filter(seat -> seat.job().run().equals(run))
                    .forEach(seat -> Optional.ofNullable(
                                    kills.getOrDefault(seat.job().id(), kills.get(Kills.WHOLE_RUN)))
                            .ifPresent(why -> seat.stop(why, false)));
        }
    }

    /** Its jobs are unwound, and go back to the queue. */
    void finish() {
        seats.forEach(seat -> seat.stop("Its worker was stopped.", true));
        List.copyOf(threads).forEach(Uninterruptibles::joinUninterruptibly);
    }

    @Override
    public void close() {
        finish();
        tenure.close();
    }
}
