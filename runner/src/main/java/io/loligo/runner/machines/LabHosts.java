package io.loligo.runner.machines;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.runner.remote.Access;
import io.loligo.runner.store.Host;
import java.util.List;

/** What is done to the lab's hosts themselves, as opposed to their locks. */
public interface LabHosts {
    /** Throws {@link InputException} if one of the hosts is a slot whose guest could not be made as the job wishes. */
    void check(List<Host> candidates, Mapping job);

    /** The hosts have been locked for the job. The reservation unlocks them in the end. */
    Reservation reservation(List<Host> locked, Mapping job);

    /** Cleans and unlocks a host that no job is using. This may return first, and calls {@code ended} when it is over. */
    void reclaim(Host host, Provisioner.Notices notices, Runnable ended);

    Access access();
}
