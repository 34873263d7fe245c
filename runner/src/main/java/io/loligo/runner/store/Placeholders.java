package io.loligo.runner.store;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * Finds the placeholders, {@code ?} and {@code :name}, in the store's own statements. Jdbi's parser does the same for
 * any SQL, but takes a tenth of a second to start.
 */
final class Placeholders implements SqlParser {
    /** Quoted text, comments and PostgreSQL's casts are matched too, so that no placeholder is found inside them. */
    private static final Pattern TOKEN = Pattern.compile("'[^']*'|\"[^\"]*\"|--.*|::|\\?|:(?<name>\\w+)");

    private final LoadingCache<String, ParsedSql> parsed =
            CacheBuilder.newBuilder().maximumSize(1000).build(CacheLoader.from(Placeholders::find));

    @Override
    public ParsedSql parse(String sql, StatementContext context) {
        return parsed.getUnchecked(sql);
    }

    @Override
    public String nameParameter(String name, StatementContext context) {
        return ":" + name;
    }

    static ParsedSql find(String sql) {
        ParsedSql.Builder result = ParsedSql.builder();
        int copied = 0;
        for (Matcher token = TOKEN.matcher(sql); token.find(); copied = token.end()) {
            result.append(sql.substring(copied, token.start()));
            if (token.group("name") != null) {
                result.appendNamedParameter(token.group("name"));
            } else if (token.group().equals("?")) {
                result.appendPositionalParameter();
            } else {
                result.append(token.group());
            }
        }
        return result.append(sql.substring(copied)).build();
    }
}
