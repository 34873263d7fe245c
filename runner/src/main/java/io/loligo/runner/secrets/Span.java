package io.loligo.runner.secrets;

/** A stretch of text that is to be masked. The end is exclusive. */
record Span(int start, int end) {}
