package io.loligo.runner;

import java.util.Locale;

/** Where a job is in its life. It only moves forward. */
public enum Status {
    QUEUED,
    WAITING,
    BOOTING,
    RUNNING,
    PASS,
    FAIL,
    DEAD;

    public static Status of(String word) {
        return valueOf(word.toUpperCase(Locale.ROOT));
    }

    public boolean isFinal() {
        return compareTo(PASS) >= 0;
    }

    /** As the store, the page and the terminal spell it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
