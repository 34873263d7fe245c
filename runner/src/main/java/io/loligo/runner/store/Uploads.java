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

    /** Saves a run's upload destination and privacy, as the defaults for a later upload. */
    public void want(String run, String destination, boolean isPrivate) {
        database.write(sql -> sql.execute(
                "UPDATE runs SET upload_to = ?, upload_private = ? WHERE name = ?", destination, isPrivate, run));
    }

    /** Returns a folder name that cannot be guessed, and that stays the same for each upload of the run. */
    public String secretFolder(String run) {
        String fresh = PrivateFiles.newSecret();
        return database.change(sql -> {
            sql.execute("UPDATE runs SET upload_folder = ? WHERE name = ? AND upload_folder IS NULL", fresh, run);
            return database.list(String.class, "SELECT upload_folder FROM runs WHERE name = ?", run)
                    .get(0);
        });
    }

    /** Records files as uploaded. A stamp identifies one version of one file at one destination. */
    public void sent(String run, Collection<String> stamps) {
        database.write(sql -> stamps.forEach(
                stamp -> sql.execute("INSERT INTO sent_files VALUES (?, ?) ON CONFLICT DO NOTHING", run, stamp)));
    }

    public Set<String> sent(String run) {
        return Set.copyOf(database.list(String.class, "SELECT stamp FROM sent_files WHERE run = ?", run));
    }

    /**
     * Records a finished upload, and forgets which files were sent. A later upload then sends everything, since the
     * first copy may have been lost.
     */
    public void complete(String run, String location) {
        database.write(sql -> {
            sql.execute("UPDATE runs SET uploaded = ? WHERE name = ?", location, run);
            sql.execute("DELETE FROM sent_files WHERE run = ?", run);
            Journal.append(sql, run, 0, "uploaded", location);
        });
    }
}
