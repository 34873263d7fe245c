package io.loligo.provisioner.openstack;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * The user's choices for every machine of a run.
 *
 * @param keyName the user's nova keypair
 * @param loginKey the public key that Loligo logs in with, as {@code type base64}
 * @param keyFile where that key came from, if it is the user's and so has to match the keypair
 * @param timeout for a server and its volumes to become usable
 */
public record BootOptions(
        Optional<String> image,
        Optional<String> network,
        Optional<String> keyName,
        String loginKey,
        Optional<Path> keyFile,
        String user,
        Duration timeout) {}
