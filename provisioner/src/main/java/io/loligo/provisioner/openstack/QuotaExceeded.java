package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import java.util.Optional;

/** The cloud made no room for a part of a job, though its figures had shown some. The message is the cloud's own words. */
final class QuotaExceeded extends UnavailableException {
    QuotaExceeded(String reason) {
        super(reason);
    }

    /** The cloud's words, if the failure means that a quota is full. */
    static Optional<String> reasonIn(UnavailableException failure) {
        if (failure instanceof ApiException refusal) {
            return Optional.of(refusal.reason()).filter(any -> refusal.isOverQuota());
        }
        return Optional.of(Words.cause(failure)).filter(any -> failure instanceof QuotaExceeded);
    }
}
