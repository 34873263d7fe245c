package io.loligo.runner.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.jdbi.v3.core.statement.ColonPrefixSqlParser;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlaceholdersTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT 1",
                "SELECT * FROM jobs WHERE run = ? AND id IN (?,?)",
                "INSERT INTO runs VALUES (:name, :keyFile, 'queued')",
                "SELECT 'why? it''s 12:30', \"a?b\" FROM jobs WHERE id = ?",
                "SELECT now()::bigint WHERE id = :id",
                "SELECT ? -- or :name?\n, ?"
            })
    void itFindsWhatJdbisParserFinds(String sql) {
        assertThat(Placeholders.find(sql)).isEqualTo(new ColonPrefixSqlParser().parse(sql, null));
    }
}
