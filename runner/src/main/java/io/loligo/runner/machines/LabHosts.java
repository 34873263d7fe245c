package io.loligo.runner.machines;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.runner.remote.Access;
import io.loligo.runner.store.Host;
import java.util.List;

/** The operations on the lab's hosts themselves, as opposed to their locks in the store. */
public interface LabHosts {
    /**
     * Throws {@link InputException} if one of the hosts is a slot for a guest that cannot be created as the job asks.
     */
    void check(List<Host> candidates, Mapping job);

    /** Returns a reservation for hosts that are already locked for the job. The reservation unlocks them at its end. */
    Reservation reservation(List<Host> locked, Mapping job);

    /**
     * Cleans and unlocks a host that no job is using. The work may go on in the background, and then calls
     * {@code ended}.
     */
    void reclaim(Host host, Provisioner.Notices notices, Runnable ended);

    Access access();
}
