package io.loligo.provisioner.openstack;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;

/** Limits how many servers boot at once and how quickly they are requested, to avoid overloading the cloud. */
final class Pace {
    private final Semaphore building;
    private final Duration throttle;
    private final ReentrantLock throttleLock = new ReentrantLock(true);
    private Deadline next = Deadline.after(Duration.ZERO);

    Pace(BootOptions options) {
        this.building = new Semaphore(options.cloud().maxBoots(), true);
        this.throttle = options.throttle();
    }

    /** Runs a boot once a slot is free. The wait needs no timeout, because the boots ahead of it have deadlines. */
    <T> T boot(Concurrently.Call<T> work) throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start("other servers to boot first, as the site's max-boots demands")) {
            building.acquire();
        }
        try {
            return work.get();
        } finally {
            building.release();
        }
    }

    void beforeRequest() throws InterruptedException {
        throttleLock.lockInterruptibly();
        try {
            next.pause(throttle);
            next = Deadline.after(throttle);
        } finally {
            throttleLock.unlock();
        }
    }
}
