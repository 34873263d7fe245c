package io.loligo.runner.store;

import io.loligo.provisioner.system.PrivateFiles;
import java.util.Collection;
import java.util.Set;

/** How far the upload of each run has come. */
public final class Uploads {
    private final Database database;

    Uploads(Database database) {
        this.database = database;
    }

    /** Remembers where a run is to go, so that a later upload that names nothing goes to the same place, as privately. */
    public void want(String run, String destination, boolean isPrivate) {
        database.write(sql -> sql.execute(
                "UPDATE runs SET upload_to = ?, upload_private = ? WHERE name = ?", destination, isPrivate, run));
    }

    /** A name that cannot be guessed, and that stays the same for each upload of the run. */
    public String secretFolder(String run) {
        String fresh = PrivateFiles.newSecret();
        return database.change(sql -> {
            sql.execute("UPDATE runs SET upload_folder = ? WHERE name = ? AND upload_folder IS NULL", fresh, run);
            return database.list(String.class, "SELECT upload_folder FROM runs WHERE name = ?", run)
                    .get(0);
        });
    }

    /** A stamp stands for one state of one file in one place. */
    public void sent(String run, Collection<String> stamps) {
        database.write(sql -> stamps.forEach(
                stamp -> sql.execute("INSERT INTO sent_files VALUES (?, ?) ON CONFLICT DO NOTHING", run, stamp)));
    }

    public Set<String> sent(String run) {
        return Set.copyOf(database.list(String.class, "SELECT stamp FROM sent_files WHERE run = ?", run));
    }

    /** Another upload starts afresh: whoever asks for one may have lost the first. */
    public void complete(String run, String location) {
        database.write(sql -> {
            sql.execute("UPDATE runs SET uploaded = ? WHERE name = ?", location, run);
            sql.execute("DELETE FROM sent_files WHERE run = ?", run);
            Journal.append(sql, run, 0, "uploaded", location);
        });
    }
}
