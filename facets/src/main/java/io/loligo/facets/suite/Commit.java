package io.loligo.facets.suite;

import java.util.Optional;

/** A commit of a git repository, with its branch if the commit was looked up by branch. */
public record Commit(String repo, Optional<String> branch, String sha1) {}
