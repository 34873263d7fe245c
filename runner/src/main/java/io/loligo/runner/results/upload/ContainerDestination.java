package io.loligo.runner.results.upload;

import io.loligo.facets.InputException;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.results.report.RunFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A container of the cloud's object store. An existing container keeps its access rules, since it may hold other
 * people's files.
 */
final class ContainerDestination implements Destination {
    private static final int FILES_AT_ONCE = 6;

    private final ObjectStore store;
    private final boolean namedByLoligo;
    private String container;
    private final String prefix;
    private final ObjectStore.Access wanted;
    private ObjectStore.Access actual;
    private UnaryOperator<String> secretFolders = run -> "";

    /** Parses {@code path}, which is a container's name, perhaps followed by a slash and a folder in it. */
    ContainerDestination(ObjectStore store, String path, ObjectStore.Access wanted, boolean namedByLoligo) {
        this.namedByLoligo = namedByLoligo;
        String[] parts = path.replaceAll("/+$", "").split("/", 2);
        this.store = store;
        this.container = parts[0];
        this.prefix = parts.length > 1 ? parts[1] + "/" : "";
        this.wanted = wanted;
        this.actual = wanted;
        if (container.isEmpty()) {
            throw new InputException("swift:// must be followed by the name of a container.");
        }
    }

    /**
     * Puts each run under a secret folder in Loligo's own public container, since a run's name can be guessed from its
     * user and its time.
     */
    @Override
    public void hideRunsIn(UnaryOperator<String> folders) {
        if (namedByLoligo && wanted == ObjectStore.Access.PUBLIC) {
            secretFolders = run -> folders.apply(run) + "/";
        }
    }

    private String folder(String run) {
        return prefix + secretFolders.apply(run) + run + "/";
    }

    @Override
    public void check() throws InterruptedException {
        boolean taken = store.isTakenByOthers(container);
        if (taken && namedByLoligo) {
            container += "-" + store.project();
            taken = store.isTakenByOthers(container);
        }
        if (taken) {
            throw new InputException(
                    "The object store does not let this project use the container '" + container
                            + "'. Another project may have that name, or you may lack the role for the object store. Choose another with --archive-upload swift://OTHER.");
        }
        actual = store.access(container).orElse(wanted);
        if (actual == ObjectStore.Access.PUBLIC && wanted == ObjectStore.Access.PRIVATE) {
            throw new InputException("Anyone can read the container '" + container
                    + "', so --upload-private cannot be honoured there. Choose another.");
        }
    }

    @Override
    public void send(RunArchive run, List<Path> files, Consumer<Path> arrived) throws InterruptedException {
        if (store.access(container).isEmpty()) {
            store.create(container, wanted);
        }
        String folder = folder(run.runName());
        Concurrently.forEach(files, FILES_AT_ONCE, file -> {
            store.put(container, folder + file, run.directory().resolve(file), contentType(file));
            arrived.accept(file);
        });
    }

    /**
     * Returns a file's content type. Only Loligo's own index is served as HTML, since a file from a node must not run
     * in a reader's browser.
     */
    private static String contentType(Path file) {
        if (file.toString().equals(RunFiles.INDEX)) {
            return "text/html; charset=utf-8";
        }
        return String.valueOf(file.getFileName()).matches("[^.]*|.*\\.(log|ya?ml|txt|json|xml|conf|out|html?)")
                ? "text/plain; charset=utf-8"
                : "application/octet-stream";
    }

    @Override
    public String locate(String run) {
        return store.link(container, folder(run) + RunFiles.INDEX);
    }

    @Override
    public Upload.Receipt receipt(String run) throws InterruptedException {
        if (actual == ObjectStore.Access.PRIVATE) {
            return new Upload.Receipt(locate(run), Optional.of("private: only the project's members can read it"));
        }
        return store.publicLink(container, folder(run) + RunFiles.INDEX)
                .map(link -> new Upload.Receipt(
                        link,
                        Optional.of("anyone with the link can read it; --upload-private keeps it to the project")))
                .orElseGet(() -> new Upload.Receipt(
                        locate(run),
                        Optional.of("the link needs a login on this cloud; 'openstack container save " + container
                                + "' fetches the files")));
    }
}
