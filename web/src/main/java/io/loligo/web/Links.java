package io.loligo.web;

import io.loligo.runner.app.PageAddress;
import io.loligo.runner.store.StoredJob;

/** Builds the URLs of the pages. Public for the templates. */
public final class Links {
    private Links() {}

    public static String run(String name) {
        return PageAddress.pathOfRun(name);
    }

    public static String job(StoredJob job) {
        return job(job.run(), job.id());
    }

    public static String job(String run, int job) {
        return run(run) + "/jobs/" + job;
    }

    /** Returns a link to one line of the job's log. */
    public static String line(StoredJob job, long offset) {
        return job(job) + "?at=" + offset + "#L" + offset;
    }

    public static String history(String run) {
        return run(run) + "/history";
    }

    public static String file(StoredJob job, String path) {
        return job(job) + "/files/" + escape(path).replace("%2F", "/");
    }

    public static String escape(String text) {
        return PageAddress.escape(text);
    }
}
