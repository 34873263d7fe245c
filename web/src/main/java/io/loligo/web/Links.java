package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.runner.store.StoredJob;
import java.net.URLEncoder;

/** The addresses of the pages. Public for the templates. */
public final class Links {
    private Links() {}

    public static String run(String name) {
        return "/runs/" + escape(name);
    }

    public static String job(StoredJob job) {
        return job(job.run(), job.id());
    }

    public static String job(String run, int job) {
        return run(run) + "/jobs/" + job;
    }

    public static String file(StoredJob job, String path) {
        return job(job) + "/files/" + escape(path).replace("%2F", "/");
    }

    public static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("%3A", ":");
    }
}
