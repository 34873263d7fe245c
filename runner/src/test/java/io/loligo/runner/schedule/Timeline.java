package io.loligo.runner.schedule;

import io.loligo.runner.ManualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;

/**
 * Runs the steps of simulated threads one at a time, in a seeded order and on a manual clock. A step that stalls lets the
 * others go on inside it, which is how they come to interleave with it.
 */
final class Timeline {
    final ManualClock clock = new ManualClock();
    final Random random;

    private final Instant start = clock.instant();
    private final List<Activity> activities = new ArrayList<>();

    /** Returns how many seconds later it wants to run again, or {@link #DONE}. */
    interface Step {
        int run() throws InterruptedException;
    }

    static final int DONE = -1;

    /** One simulated thread. */
    final class Activity {
        private final Step step;
        private final BooleanSupplier mayRun;
        private int due;
        private boolean busy;
        private boolean woken;

        private Activity(Step step, BooleanSupplier mayRun, int due) {
            this.step = step;
            this.mayRun = mayRun;
            this.due = due;
        }

        void wake() {
            due = second();
            woken = true;
        }

        void end() {
            activities.remove(this);
        }
    }

    Timeline(long seed) {
        random = new Random(seed);
    }

    int second() {
        return (int) Duration.between(start, clock.instant()).toSeconds();
    }

    Activity add(int delay, BooleanSupplier mayRun, Step step) {
        Activity activity = new Activity(step, mayRun, second() + delay);
        activities.add(activity);
        return activity;
    }

    void at(int second, Runnable action) {
        add(second - second(), () -> true, () -> {
            action.run();
            return DONE;
        });
    }

    /** Returns at that second, or earlier once nothing is left to run. */
    void runUntil(int second) {
        while (!activities.isEmpty() && second() < second) {
            int now = second();
            List<Activity> due = activities.stream()
                    .filter(each -> each.due <= now && !each.busy && each.mayRun.getAsBoolean())
                    .toList();
            if (due.isEmpty()) {
                clock.advanceTo(start.plusSeconds(now + 1));
            } else {
                clock.advanceTo(clock.instant().plusMillis(1));
                run(due.get(random.nextInt(due.size())));
            }
        }
    }

    boolean isIdle() {
        return activities.isEmpty();
    }

    private void run(Activity activity) {
        activity.busy = true;
        activity.woken = false;
        try {
            int rest = activity.step.run();
            if (rest == DONE) {
                activity.end();
            } else if (!activity.woken) {
                activity.due = second() + rest;
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        } catch (SimulatedProcess.Killed e) {
            activity.end();
        } finally {
            activity.busy = false;
        }
    }
}
