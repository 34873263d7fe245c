package io.loligo.facets.suite;

import java.util.Optional;

/** A commit of a git repository, and the branch by which it was found, if it was. */
public record Commit(String repo, Optional<String> branch, String sha1) {}
