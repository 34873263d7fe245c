package io.loligo.provisioner.openstack;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.SharedPoll;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;

/** A create request, made so that a lost reply leaves no twin: before it is repeated, the list is searched for what it made. */
record Creation<R extends Resource>(SharedPoll<R> list, Predicate<R> isIt, Request request) {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    /** A gateway may give up on a request that the service goes on with. What shows up later still goes with its job's marks. */
    private static final Duration SETTLING = Duration.ofSeconds(2);

    interface Request {
        /** Returns the id. */
        String send() throws InterruptedException;
    }

    String run() throws InterruptedException {
        Deadline deadline = Deadline.after(PATIENCE);
        boolean inDoubt = false;
        while (true) {
            try {
                return request.send();
            } catch (UnavailableException e) {
                boolean refused =
                        e instanceof ApiException refusal && (refusal.status() < 500 || refusal.status() == 501);
                Optional<String> made = refused && !inDoubt ? Optional.empty() : search();
                if (made.isPresent()) {
                    return made.get();
                } else if (refused || !deadline.pause()) {
                    throw e;
                }
                inDoubt = true;
            }
        }
    }

    private Optional<String> search() throws InterruptedException {
        Deadline settling = Deadline.after(SETTLING);
        while (true) {
            boolean last = settling.passed();
            Optional<String> made =
                    list.fresh().stream().filter(isIt).map(Resource::id).findFirst();
            if (made.isPresent() || last) {
                return made;
            }
        }
    }
}
