package io.loligo.provisioner.openstack.api;

import io.loligo.provisioner.UnavailableException;

/** Thrown when the cloud answers a request with an error status. */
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

    /** Returns the cloud's own error message. */
    public String reason() {
        return reason;
    }

    /** Whether the error may be temporary, as when a resource is changing state or a service is briefly failing. */
    public boolean isTransient() {
        return status == 400 || status == 404 || status == 409 || status >= 500;
    }

    /**
     * Whether the error means that a quota is full. Nova uses 403 or 400, cinder and glance 413, and neutron 409, so
     * only the message tells this from other errors.
     */
    public boolean isOverQuota() {
        return (status == 400 || status == 403 || status == 409 || status == 413) && QuotaMessages.isFull(reason);
    }
}
