package io.loligo.runner.store;

import com.google.common.collect.Iterators;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import java.sql.ResultSetMetaData;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;

/** Copies one store's runs, queue, inventory and tokens into another, in one transaction. */
public final class StoreCopy {
    private static final int BATCH = 500;

    /** Each entry is a table's name and then its sort columns. A table comes after the tables that it refers to. */
    private static final List<String> TABLES = List.of(
            "runs name",
            "jobs run, id",
            "configs run, job",
            "cases run, job, block",
            "machines run, job, id",
            "tasks run, job, number",
            "events id",
            "kills run, job",
            "investigations run",
            "sent_files run, stamp",
            "queue turn",
            "pauses tube",
            "hosts name",
            "tokens digest",
            "lost_attempts run, job, attempt",
            "worker_clouds holder, project");

    /** Serial columns, which are not copied because the target store numbers them itself. */
    private static final Set<String> SERIALS = Set.of("events id", "queue turn");

    private StoreCopy() {}

    /** Copies the store, and returns the number of rows in each table. */
    public static Map<String, Long> copy(Store from, Store to) {

        if (!from.leases().all().isEmpty()
                || from.runs().unended().stream()
                        .anyMatch(run -> !run.placement().isQueue())) {
            throw new InputException("A run or a worker is still using " + from.database.backend.name()
                    + ". Stop it first. If it has died, start a worker to clean up after it.");
        }
        return from.database.change(source -> to.database.change(target -> {
            for (String table : List.of("runs", "hosts")) {
                List<String> both = new ArrayList<>(from.database.list(String.class, "SELECT name FROM " + table));
                both.retainAll(Set.copyOf(to.database.list(String.class, "SELECT name FROM " + table)));
                if (!both.isEmpty()) {
                    throw new InputException("Both stores have these " + table + ", so nothing was copied: "
                            + Words.choices(both) + ".");
                }
            }
            Map<String, Long> counts = new LinkedHashMap<>();
            TABLES.forEach(table -> counts.put(table.split(" ", 2)[0], copy(table, source, target)));
            return counts;
        }));
    }

    private static long copy(String entry, Handle source, Handle target) {
        String[] table = entry.split(" ", 2);
        Map<String, Integer> types = target.createQuery("SELECT * FROM " + table[0] + " LIMIT 0")
                .scanResultSet((rows, context) -> {
                    try (context) {
                        ResultSetMetaData columns = rows.get().getMetaData();
                        Map<String, Integer> found = new LinkedHashMap<>();
                        for (int column = 1; column <= columns.getColumnCount(); column++) {
                            found.put(columns.getColumnName(column), columns.getColumnType(column));
                        }
                        return found;
                    }
                });
        types.keySet().removeIf(column -> SERIALS.contains(table[0] + " " + column));
        String insert = "INSERT INTO %s (%s) VALUES (%s) ON CONFLICT DO NOTHING"
                .formatted(
                        table[0],
                        String.join(", ", types.keySet()),
                        String.join(", ", Collections.nCopies(types.size(), "?")));
        AtomicLong count = new AtomicLong();
        source.createQuery("SELECT * FROM " + table[0] + " ORDER BY " + table[1])
                .mapToMap()
                .useIterator(rows -> Iterators.partition(rows, BATCH).forEachRemaining(some -> {
                    PreparedBatch batch = target.prepareBatch(insert);
                    for (Map<String, Object> row : some) {
                        int position = 0;
                        for (Map.Entry<String, Integer> column : types.entrySet()) {
                            Object value = row.get(column.getKey());
                            // SQLite keeps a boolean as a number.
                            batch.bindBySqlType(
                                    position++,
                                    column.getValue() == Types.BIT && value instanceof Number number
                                            ? (Object) (number.intValue() != 0)
                                            : value,
                                    column.getValue());
                        }
                        batch.add();
                    }
                    batch.execute();
                    count.addAndGet(some.size());
                }));
        return count.get();
    }
}
