package io.loligo.it;

import com.google.common.base.Suppliers;
import io.loligo.provisioner.system.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** The package, unpacked once for all tests, because each copy takes seconds to prepare at its first start. */
final class Installation {
    private static final Supplier<Path> DIRECTORY =
            Suppliers.memoize(() -> unpackTo(User.CHECKOUT.resolve("integration-tests/target/package")));

    private Installation() {}

    static Path directory() {
        return DIRECTORY.get();
    }

    static String launcher() {
        return directory().resolve("bin/loligo").toString();
    }

    static Path unpackTo(Path place) {
        try {
            FileTrees.delete(place);
            Programs.run(
                    "sh",
                    "-c",
                    "tar -C \"$1\" --strip-components 1 -xf \"$0\"/cli/target/loligo-*.tar.gz",
                    User.CHECKOUT.toString(),
                    Files.createDirectories(place).toString());
            return place;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("Cannot unpack the package", e);
        }
    }
}
