package io.loligo.runner;

import java.util.Locale;

/** A job's status. Each attempt moves through these values in order, and may skip some. */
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

    /** Returns the status as the store, the page and the terminal spell it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
