package io.loligo.web;

import io.javalin.http.Context;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.store.StoredTask;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** What a job's page shows. Public for the templates. */
public record JobView(
        StoredRun run,
        StoredJob job,
        List<StoredTask> tasks,
        List<StoredMachine> machines,
        List<File> files,
        String config,
        Log log,
        List<String> notes,
        Optional<String> elsewhere) {
    static final int MOST_TASKS = 300;

    /** Its path is relative to the job's directory. */
    public record File(String path, long bytes) {
        static boolean isText(String path) {
            return !path.matches(
                    "(?is).*(\\.(tgz|tar|tar\\.gz|xz|zst|bz2|zip|jar|png|jpe?g|pdf|img|bin|core(\\.gz)?)|/coredump/.*)");
        }

        public boolean isText() {
            return isText(path);
        }

        public String size() {
            return FileUtils.byteCountToDisplaySize(bytes);
        }
    }

    /** A part of one of its files. */
    public record Log(String name, LogWindow window) {}

    static JobView of(Lookup lookup, Context request) throws IOException {
        Store store = lookup.store();
        StoredJob job = lookup.job(request);
        JobFolder folder = lookup.folder(request);
        // A page that only refreshes itself has its log already.
        LogWindow window = request.header("Loligo-Refresh") == null
                ? folder.window(request, !job.closed())
                : new LogWindow(List.of(), 0, 0, 0);
        return new JobView(
                lookup.run(request),
                job,
                store.jobs().tasks(job, MOST_TASKS),
                store.machines().of(job.run(), job.id()),
                folder.files(),
                store.jobs().yaml(job),
                new Log(JobFolder.logName(request), window),
                store.jobs().notes(job),
                store.jobs()
                        .place(job)
                        .elsewhere()
                        .filter(any -> folder.place().filter(Files::isDirectory).isEmpty()));
    }

    public boolean hasMoreFiles() {
        return files.size() > JobFolder.MOST_FILES;
    }

    /** An imported job's nodes are known only from its files. */
    public List<String> nodes() {
        return Stream.concat(
                        machines.stream().map(StoredMachine::name),
                        files.stream()
                                .map(file -> file.path.split("/", 3))
                                .filter(parts -> parts.length == 3 && parts[0].equals("remote"))
                                .map(parts -> parts[1]))
                .distinct()
                .toList();
    }
}
