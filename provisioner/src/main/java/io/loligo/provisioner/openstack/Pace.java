package io.loligo.provisioner.openstack;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;

/** Spares the cloud a burst of boots. */
final class Pace {
    private final Semaphore building;
    private final Duration throttle;
    private final ReentrantLock turn = new ReentrantLock(true);
    private Deadline next = Deadline.after(Duration.ZERO);

    Pace(BootOptions options) {
        this.building = new Semaphore(options.cloud().maxBoots(), true);
        this.throttle = options.throttle();
    }

    /** The wait for a turn is bounded by the deadlines of the boots before it. */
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
        turn.lockInterruptibly();
        try {
            next.pause(throttle);
            next = Deadline.after(throttle);
        } finally {
            turn.unlock();
        }
    }
}
