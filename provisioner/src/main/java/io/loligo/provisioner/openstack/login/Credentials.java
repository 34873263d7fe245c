package io.loligo.provisioner.openstack.login;

import io.loligo.provisioner.openstack.login.CloudAccount.Scoped;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The credentials with which the user logs in to a cloud. */
public sealed interface Credentials {
    /** Whether logging in again gives a token that expires later than the first. */
    default boolean isRenewable() {
        return true;
    }

    /** Returns the secrets that must be masked if they appear in a job's output. */
    default List<Secret> secrets() {
        if (this instanceof Password login) {
            return List.of(login.password);
        } else if (this instanceof ApplicationCredential credential) {
            return List.of(credential.secret);
        } else if (this instanceof Token token) {
            return List.of(token.token);
        } else if (this instanceof AccessToken token) {
            return List.of(token.token);
        } else if (this instanceof OpenIdGrant grant) {
            return Stream.concat(grant.clientSecret.stream(), Stream.ofNullable(grant.form.get("password")))
                    .toList();
        }
        return ((Passcode) this).password.stream().toList();
    }

    /** Returns what the user should check if the login is refused. */
    String checklist();

    record Password(Scoped user, Secret password) implements Credentials {
        @Override
        public String checklist() {
            return "user name, password, project and domains";
        }
    }

    /** An application credential, identified by its id, or by its name and user. */
    record ApplicationCredential(Optional<String> id, Optional<String> name, Scoped user, Secret secret)
            implements Credentials {
        @Override
        public String checklist() {
            return "application credential, which may have expired,";
        }
    }

    /** An existing keystone token. It is not renewable, because a token obtained with it expires at the same time. */
    record Token(Secret token) implements Credentials {
        @Override
        public boolean isRenewable() {
            return false;
        }

        @Override
        public String checklist() {
            return "token, which may have expired,";
        }
    }

    /** A time-based passcode, alone or as a second factor. */
    record Passcode(Scoped user, Secret passcode, Optional<Secret> password) implements Credentials {
        @Override
        public boolean isRenewable() {
            return false;
        }

        @Override
        public String checklist() {
            return "user name, password and passcode, which may have expired,";
        }
    }

    /** An OpenID Connect access token that the user has fetched. */
    record AccessToken(Federation federation, Secret token) implements Credentials {
        @Override
        public boolean isRenewable() {
            return false;
        }

        @Override
        public String checklist() {
            return "access token, which may have expired,";
        }
    }

    /**
     * A request to an OpenID Connect provider for an access token.
     *
     * @param endpoint the provider's token endpoint, or its discovery document
     * @param form the fields of the request, such as {@code grant_type}
     * @param tokenField the field of the reply that holds the token for keystone
     */
    record OpenIdGrant(
            Federation federation,
            URI endpoint,
            boolean isDiscovery,
            String clientId,
            Optional<Secret> clientSecret,
            Map<String, Secret> form,
            String tokenField)
            implements Credentials {
        @Override
        public String checklist() {
            return "identity provider, client, user name, password and project";
        }
    }

    /** The names under which keystone knows an identity provider. */
    record Federation(String identityProvider, String protocol) {}
}
