package io.loligo.runner.store;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jdbi.v3.core.mapper.reflect.ConstructorMapper;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * Maps each column of a query to the record component of the same name. The columns are matched once for each query,
 * because matching them takes longer than most queries do.
 */
record RecordMapper<T extends Record>(Class<T> type, String query) implements RowMapper<T> {
    private static final Cache<RecordMapper<?>, RowMapper<?>> MATCHED =
            CacheBuilder.newBuilder().maximumSize(1000).build();

    @Override
    public T map(ResultSet row, StatementContext context) throws SQLException {
        RowMapper<?> matched = MATCHED.getIfPresent(this);
        if (matched == null) {
            matched = ConstructorMapper.of(type).specialize(row, context);
            MATCHED.put(this, matched);
        }
        return type.cast(matched.map(row, context));
    }
}
