package io.loligo.runner.results.upload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.provisioner.ObjectStore;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ContainerDestinationTest {
    /** A radosgw on which another project has the container "loligo", and which serves nothing without a login. */
    private static final class SharedStore implements ObjectStore {
        @Override
        public String project() {
            return "p1";
        }

        @Override
        public boolean isTakenByOthers(String container) {
            return container.equals("loligo");
        }

        @Override
        public Optional<Access> access(String container) {
            return Optional.empty();
        }

        @Override
        public void create(String container, Access access) {}

        @Override
        public void put(String container, String name, Path file, String contentType) {}

        @Override
        public String link(String container, String name) {
            return container + "/" + name;
        }

        @Override
        public Optional<String> publicLink(String container, String name) {
            return Optional.empty();
        }
    }

    @Test
    void theUsualContainerGivesWayToTheProjectsOwnAndALinkIsCalledPublicOnlyIfItIs() throws Exception {
        Destination destination =
                new ContainerDestination(new SharedStore(), "loligo", ObjectStore.Access.PUBLIC, true);

        destination.check();

        assertThat(destination.receipt("run").location()).isEqualTo("loligo-p1/run/index.html");
        assertThat(destination.receipt("run").audience()).get().asString().contains("needs a login");
    }

    @Test
    void aContainerThatTheUserNamedIsNotReplaced() {
        assertThatThrownBy(
                        new ContainerDestination(new SharedStore(), "loligo", ObjectStore.Access.PUBLIC, false)::check)
                .hasMessageContaining("swift://OTHER");
    }
}
