package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.site.Site;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.machines.Reuse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the user wants done with a cloud's machines after their job.
 *
 * @param reuse whether machines are reused; if empty, the site file decides
 * @param idleTime how long an idle machine is kept; if empty, the site file decides
 * @param idleMayStay whether clean machines may outlast their run
 * @param keptFor as in {@link Reuse}
 */
public record Retention(
        Keep keep,
        Optional<Boolean> reuse,
        Optional<Duration> idleTime,
        boolean idleMayStay,
        Map<Integer, List<String>> keptFor) {

    /** Returns a copy that keeps no machines, for a run that ends with a teardown. */
    Retention leavingNothing() {
        return new Retention(Keep.NONE, reuse, idleTime, false, keptFor);
    }

    /**
     * Returns a copy for a rerun. A rerun is meant to remove doubt, so it reuses machines only with {@code --reuse},
     * and ignores the site file's default.
     */
    public Retention forRerun(Map<Integer, List<String>> machines) {
        return new Retention(keep, reuse.or(() -> Optional.of(false)), idleTime, idleMayStay, machines);
    }

    void refuseReuseWithoutCloud() {
        if (reuse.orElse(false)) {
            throw new InputException("--reuse is for a cloud's machines. Add --cloud NAME, or leave it out.");
        }
    }

    /** Returns the settings for reuse, or empty if machines are not reused. */
    Optional<Reuse> reuse(Site site) {
        Reuse.Afterwards afterwards = !idleMayStay
                ? Reuse.Afterwards.DELETE
                : keep == Keep.ALL && idleTime.isEmpty()
                        ? Reuse.Afterwards.OFFER_UNTIL_TEARDOWN
                        : Reuse.Afterwards.OFFER_FOR_IDLE_TIME;
        return Optional.of(new Reuse(idleTime.orElse(site.reuse().idleTime()), afterwards, keptFor))
                .filter(any -> reuse.orElse(site.reuse().enabled()));
    }
}
