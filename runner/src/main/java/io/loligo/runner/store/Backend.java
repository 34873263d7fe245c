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

    /** The words that its SQL has for each {@code ${name}}. */
    Map<String, String> dialect();

    /** Whether a new connection may succeed where this failed. */
    boolean isPassing(SQLException failure);

    /** Whether a commit can take effect without its reply arriving. */
    boolean isRemote();

    /** For a message. It holds no password. */
    String name();

    /** Hears when another process has changed the queue, or freed a machine. Empty if that can only be polled for. */
    Optional<Background> listen(Runnable news);
}
