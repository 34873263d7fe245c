package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import java.util.Optional;

/**
 * Thrown when a server or volume fails on a full quota, although the cloud's figures showed room. The message includes
 * the cloud's own error.
 */
final class QuotaExceeded extends UnavailableException {
    QuotaExceeded(String reason) {
        super(reason);
    }

    /** Returns the cloud's message if the failure means that a quota is full. */
    static Optional<String> reasonIn(UnavailableException failure) {
        if (failure instanceof ApiException refusal) {
            return Optional.of(refusal.reason()).filter(any -> refusal.isOverQuota());
        }
        return Optional.of(Words.cause(failure)).filter(any -> failure instanceof QuotaExceeded);
    }
}
