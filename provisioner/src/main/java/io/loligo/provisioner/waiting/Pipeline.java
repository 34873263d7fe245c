package io.loligo.provisioner.waiting;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** Runs a producer and a consumer concurrently. Items stay in order, and only a few batches are buffered. */
public final class Pipeline<T> {
    private static final int BATCH = 64;
    private static final int MAX_BATCHES = 4;

    private final BlockingQueue<List<T>> batches = new LinkedBlockingQueue<>();
    private final Semaphore room = new Semaphore(MAX_BATCHES);
    private List<T> filling = new ArrayList<>();

    private Pipeline() {}

    /**
     * Runs the consumer on this thread. If the producer fails, the consumer gets everything produced so far, and the
     * failure is then thrown.
     */
    public static <T> void run(Concurrently.Step<Consumer<T>> producer, Consumer<T> consumer)
            throws InterruptedException {
        Pipeline<T> pipeline = new Pipeline<>();
        Background producing = Background.start("producer", () -> {
            try {
                producer.apply(pipeline::add);
            } finally {
                pipeline.end();
            }
        });
        try {
            for (List<T> batch = pipeline.batches.take(); !batch.isEmpty(); batch = pipeline.batches.take()) {
                batch.forEach(consumer);
                pipeline.room.release();
            }
            producing.await(Concurrently.FOR_EVER, new CompletableFuture<>());
        } finally {
            producing.interrupt();
            producing.join();
        }
    }

    private void add(T item) {
        if (addToBatch(item)) {
            try {
                room.acquire();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Adds an item, and returns whether it completed a batch. */
    private synchronized boolean addToBatch(T item) {
        filling.add(item);
        if (filling.size() < BATCH) {
            return false;
        }
        batches.add(filling);
        filling = new ArrayList<>();
        return true;
    }

    private synchronized void end() {
        batches.add(List.copyOf(filling));
        batches.add(List.of());
    }
}
