package io.loligo.it;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureIT {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.loligo");

    @Test
    void modulesUseOnlyThoseBeforeThem() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("facets")
                .definedBy("io.loligo.facets..")
                .layer("provisioner")
                .definedBy("io.loligo.provisioner..")
                .layer("runner")
                .definedBy("io.loligo.runner..")
                .layer("web")
                .definedBy("io.loligo.web..")
                .layer("cli")
                .definedBy("io.loligo.cli..")
                .whereLayer("facets")
                .mayNotAccessAnyLayer()
                .whereLayer("provisioner")
                .mayOnlyAccessLayers("facets")
                .whereLayer("runner")
                .mayOnlyAccessLayers("facets", "provisioner")
                .whereLayer("web")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        org.openstack4j..                  | io.loligo.provisioner.openstack.api
        org.apache.sshd..                  | io.loligo.runner.ssh io.loligo.provisioner.local
        java.sql.. org.jdbi.. org.sqlite.. org.postgresql.. | io.loligo.runner.store
        org.yaml..                         | io.loligo.facets.yaml
        org.jline..                        | io.loligo.runner.prompt io.loligo.cli
            io.javalin..                       | io.loligo.web
        io.loligo.runner.tasks.ceph..      | io.loligo.runner.tasks.ceph
            picocli..                          | io.loligo.cli
        io.loligo.provisioner.openstack..  | io.loligo.provisioner.. io.loligo.cli
        java.net.http..                    | io.loligo.provisioner.. io.loligo.runner.. io.loligo.web
            """)
    void eachOfTheseStaysInItsOwnPackages(String used, String users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(users.split(" "))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used.split(" "))
                .check(PRODUCT);
    }
}
