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
 * @param reuse if empty, the site says
 * @param idleTime likewise
 * @param idleMayStay whether clean machines may outlast their run
 * @param keptFor as in {@link Reuse}
 */
public record Retention(
        Keep keep,
        Optional<Boolean> reuse,
        Optional<Duration> idleTime,
        boolean idleMayStay,
        Map<Integer, List<String>> keptFor) {

    /** Without reuse. */
    public static Retention of(Keep keep) {
        return new Retention(keep, Optional.of(false), Optional.empty(), false, Map.of());
    }

    /** For a run that ends with a teardown. */
    Retention leavingNothing() {
        return new Retention(Keep.NONE, reuse, idleTime, false, keptFor);
    }

    /** A rerun is meant to remove doubt, so only the flag makes it reuse machines, and not the site's default. */
    public Retention forRerun(Map<Integer, List<String>> machines) {
        return new Retention(keep, reuse.or(() -> Optional.of(false)), idleTime, idleMayStay, machines);
    }

    void refuseReuseWithoutCloud() {
        if (reuse.orElse(false)) {
            throw new InputException("--reuse is for a cloud's machines. Add --cloud NAME, or leave it out.");
        }
    }

    /** Empty if machines are not reused. */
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
