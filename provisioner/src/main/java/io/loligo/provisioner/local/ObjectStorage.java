package io.loligo.provisioner.local;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/**
 * The local cloud's Swift API. A container is a directory, with its objects under {@code files} and their content types
 * under {@code types}.
 */
final class ObjectStorage {
    private final Path root;
    private final Identity identity;

    ObjectStorage(Path root, Identity identity) {
        this.root = root;
        this.identity = identity;
    }

    void serve(Router router) {
        router.on("PUT /objects/{}", exchange -> {
            Path container = Files.createDirectories(below(root, exchange.part(0)));
            Optional<String> readers = exchange.header("X-Container-Read");
            if (readers.isPresent()) {
                Files.writeString(container.resolve("readers"), readers.get());
            }
            exchange.reply(201);
        });
        router.on("GET /objects/{}", exchange -> {
            exchange.http().getResponseHeaders().set("X-Container-Read", readers(container(exchange)));
            exchange.reply(204);
        });
        router.on("PUT /objects/{}/(.+)", this::put);
        router.open("GET /objects/{}/(.+)", this::get);
    }

    private void put(Exchange exchange) throws IOException {
        Path file = object(exchange, "files");
        Path type = object(exchange, "types");
        Files.createDirectories(requireNonNull(file.getParent()));
        Files.createDirectories(requireNonNull(type.getParent()));
        Files.writeString(type, exchange.header("Content-Type").orElse("application/octet-stream"));
        Files.copy(exchange.http().getRequestBody(), file, StandardCopyOption.REPLACE_EXISTING);
        exchange.reply(201);
    }

    private void get(Exchange exchange) throws IOException {
        if (!identity.admits(exchange)
                && !readers(below(root, exchange.part(0))).contains(".r:*")) {
            throw Identity.unauthorized();
        }
        Path file = object(exchange, "files");
        if (!Files.isRegularFile(file)) {
            throw Refusal.notFound("Object", exchange.part(1));
        }
        exchange.http().getResponseHeaders().set("Content-Type", Files.readString(object(exchange, "types")));
        exchange.http().sendResponseHeaders(200, Files.size(file));
        Files.copy(file, exchange.http().getResponseBody());
    }

    private static String readers(Path container) throws IOException {
        Path file = container.resolve("readers");
        return Files.exists(file) ? Files.readString(file) : "";
    }

    private Path object(Exchange exchange, String tree) {
        return below(container(exchange).resolve(tree), exchange.part(1));
    }

    private Path container(Exchange exchange) {
        Path container = below(root, exchange.part(0));
        if (!Files.isDirectory(container)) {
            throw Refusal.notFound("Container", exchange.part(0));
        }
        return container;
    }

    private static Path below(Path parent, String name) {
        Path path = parent.resolve(name).normalize();
        if (!path.startsWith(parent.normalize()) || path.equals(parent.normalize())) {
            throw new Refusal(400, "The name " + name + " leads out of its container.");
        }
        return path;
    }
}
