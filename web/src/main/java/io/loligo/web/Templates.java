package io.loligo.web;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.javalin.http.Context;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;

/** Turns templates into replies. */
final class Templates {
    private final TemplateEngine engine = TemplateEngine.createPrecompiled(ContentType.Html);

    /** Briefly caches rendered pages, because all viewers of a live run request the same page at the same moment. */
    private final Cache<List<Object>, String> recent = CacheBuilder.newBuilder()
            .expireAfterWrite(Duration.ofSeconds(1))
            .maximumSize(50)
            .build();

    void render(Context request, String template, Map<String, Object> values) {
        request.contentType("text/html; charset=utf-8").result(fill(request, template, values));
    }

    /**
     * Renders a page that depends only on its URL and on the store. Live refreshes of such a page are served from the
     * cache.
     */
    void renderShared(Context request, long revision, String template, Callable<Map<String, Object>> values) {
        try {
            request.contentType("text/html; charset=utf-8")
                    .result(
                            request.header("Loligo-Refresh") == null
                                    ? fill(request, template, values.call())
                                    : recent.get(
                                            List.of(request.fullUrl(), revision),
                                            () -> fill(request, template, values.call())));
        } catch (Exception e) {
            Throwable cause = e instanceof ExecutionException || e instanceof UncheckedExecutionException
                    ? requireNonNull(e.getCause())
                    : e;
            Throwables.throwIfUnchecked(cause);
            throw new UnavailableException("Cannot read the archive: " + Words.cause(cause) + ".", e);
        }
    }

    private String fill(Context request, String template, Map<String, Object> values) {
        Map<String, Object> all = new HashMap<>(values);
        all.put("query", Query.of(request));
        StringOutput page = new StringOutput();
        engine.render(template + ".jte", all, page);
        return page.toString();
    }

    void refusal(Refusal refusal, Context request) {
        request.status(refusal.status);
        if (request.path().startsWith("/api/")) {
            Api.reply(request, Map.of("error", Words.cause(refusal)));
        } else {
            render(request, "refusal", Map.of("message", Words.cause(refusal), "needsToken", refusal.status == 401));
        }
    }
}
