package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.Durations;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A task that was compiled against a release must keep working. The jars under {@code releases/} have each release's interface. */
class TaskInterfaceIT {
    static final String PACKAGE = "io.loligo.runner.task";

    /** The types outside that package which a task may use. docs/tasks.md lists them too. */
    static final List<Class<?>> OTHER_TYPES = List.of(
            Value.class,
            Part.class,
            Mapping.class,
            Sequence.class,
            Scalar.class,
            Entry.class,
            Origin.class,
            Role.class,
            SshAddress.class,
            InputException.class,
            UnavailableException.class,
            Words.class,
            Durations.class,
            YamlReader.class,
            YamlWriter.class,
            PythonText.class,
            Fields.class,
            TextFile.class);

    /** Loligo implements these, and tasks only call them, so they may gain methods. */
    private static final Set<String> ONLY_CALLED = Set.of(PACKAGE + ".Context", PACKAGE + ".Node", PACKAGE + ".Plan");

    @ParameterizedTest
    @ValueSource(strings = {"0.1.0", "0.2.0"})
    void nothingOfAReleaseIsGoneOrChanged(String version) throws IOException {
        List<JApiCmpArchive> now;
        try (Stream<Path> jars = Files.list(User.CHECKOUT.resolve("cli/target/lib"))) {
            now = jars.filter(jar -> jar.getFileName().toString().startsWith("loligo-"))
                    .map(jar -> new JApiCmpArchive(jar.toFile(), "now"))
                    .toList();
        }
        Path released = User.CHECKOUT.resolve(
                "integration-tests/src/test/resources/releases/task-interface-" + version + ".jar");
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);

        List<JApiClass> types = new JarArchiveComparator(options)
                .compare(List.of(new JApiCmpArchive(released.toFile(), version)), now).stream()
                        .filter(type -> type.getOldClass().isPresent())
                        .toList();

        assertThat(types)
                .map(JApiClass::getFullyQualifiedName)
                .contains(PACKAGE + ".Task")
                .containsAll(OTHER_TYPES.stream().map(Class::getName).toList());
        assertThat(types.stream().flatMap(TaskInterfaceIT::breaks)).isEmpty();
    }

    private static Stream<String> breaks(JApiClass type) {
        return Stream.<List<? extends JApiCompatibility>>of(
                        List.of(type),
                        type.getConstructors(),
                        type.getMethods(),
                        type.getFields(),
                        type.getInterfaces(),
                        List.of(type.getSuperclass()))
                .flatMap(List::stream)
                .flatMap(member -> member.getCompatibilityChanges().stream()
                        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                        .filter(change -> change.getType() != JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE
                                || !ONLY_CALLED.contains(type.getFullyQualifiedName()))
                        .map(change -> type.getFullyQualifiedName() + ": " + change.getType() + " " + member));
    }
}
