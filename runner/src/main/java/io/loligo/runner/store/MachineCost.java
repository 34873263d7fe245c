package io.loligo.runner.store;

import java.time.Duration;
import java.util.Locale;

/**
 * Machine time, summed over machines.
 *
 * @param boot from the request for a machine until it answers
 * @param work while a job runs its tasks
 * @param idle the rest: waiting for a job, being cleaned, being kept, and being deleted
 */
public record MachineCost(Duration boot, Duration work, Duration idle) {
    public static final MachineCost NONE = new MachineCost(Duration.ZERO, Duration.ZERO, Duration.ZERO);

    /** The same times in hours, for JSON output. */
    public record Hours(double total, double boot, double work, double idle) {}

    public MachineCost plus(MachineCost other) {
        return new MachineCost(boot.plus(other.boot), work.plus(other.work), idle.plus(other.idle));
    }

    public MachineCost times(double factor) {
        return new MachineCost(scale(boot, factor), scale(work, factor), scale(idle, factor));
    }

    public Hours hours() {
        return new Hours(hours(boot.plus(work).plus(idle)), hours(boot), hours(work), hours(idle));
    }

    /** Formats the times in hours, such as "1.5 (boot 0.25, work 1.2, idle 0.05)". */
    public String text() {
        Hours all = hours();
        return format(all.total) + " (boot " + format(all.boot) + ", work " + format(all.work) + ", idle "
                + format(all.idle) + ")";
    }

    /** Formats hours. Small values get four decimals, since a short run would show only zeros with two. */
    public static String format(double hours) {
        return String.format(Locale.ROOT, hours > 0 && hours < 0.1 ? "%.4f" : "%.2f", hours);
    }

    private static double hours(Duration time) {
        return time.toMillis() / 3_600_000.0;
    }

    private static Duration scale(Duration time, double factor) {
        return Duration.ofMillis(Math.round(time.toMillis() * factor));
    }
}
