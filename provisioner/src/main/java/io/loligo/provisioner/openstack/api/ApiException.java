package io.loligo.provisioner.openstack.api;

import io.loligo.provisioner.UnavailableException;

/** The cloud answered, and refused. */
public final class ApiException extends UnavailableException {

    private final int status;
    private final String reason;

    ApiException(String request, int status, String reason) {
        super("The cloud refused " + request + " with status " + status + ": " + reason);
        this.status = status;
        this.reason = reason;
    }

    public int status() {
        return status;
    }

    /** The cloud's own words. */
    public String reason() {
        return reason;
    }

    /** Whether the reason may be a resource between two states, or a service that is in trouble for the moment. */
    public boolean mayPass() {
        return status == 400 || status == 404 || status == 409 || status >= 500;
    }

    /** Nova says so with 403 or 400, cinder and glance with 413 and neutron with 409. Only the text tells it from other refusals. */
    public boolean isOverQuota() {
        return (status == 400 || status == 403 || status == 409 || status == 413) && QuotaWords.isFull(reason);
    }
}
