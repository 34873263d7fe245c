package io.loligo.runner.store;

import io.loligo.provisioner.waiting.Background;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;

/** What differs between the kinds of database. */
interface Backend {
    Connection connect() throws SQLException, IOException;

    /** Returns this database's SQL for each {@code ${name}} placeholder. */
    Map<String, String> dialect();

    /** Whether the failure is transient, so that a retry on a new connection may succeed. */
    boolean isPassing(SQLException failure);

    /** Whether a commit can take effect without its reply arriving. */
    boolean isRemote();

    /** Returns the database's name for messages, without any password. */
    String name();

    /**
     * Calls the listener when another process changes the queue or frees a machine. Returns empty if the database has
     * no notifications, so that the caller must poll.
     */
    Optional<Background> listen(Runnable onChange);
}
