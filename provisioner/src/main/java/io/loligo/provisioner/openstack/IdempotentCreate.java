package io.loligo.provisioner.openstack;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.SharedPoll;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Retries a create request without creating duplicates. If a reply is lost, it looks for the resource in the list
 * before sending the request again.
 */
record IdempotentCreate<R extends Resource>(SharedPoll<R> list, Predicate<R> isIt, Request request) {
    private static final Duration TIMEOUT = Duration.ofMinutes(3);

    /**
     * How long to look for the resource, since a service may complete a request after its gateway has timed out. A
     * duplicate that appears later has the job's marks, and is deleted with the job.
     */
    private static final Duration SETTLING = Duration.ofSeconds(2);

    interface Request {
        /** Sends the request, and returns the new resource's id. */
        String send() throws InterruptedException;
    }

    String run() throws InterruptedException {
        Deadline deadline = Deadline.after(TIMEOUT);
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
