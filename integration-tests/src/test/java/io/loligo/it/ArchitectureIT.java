package io.loligo.it;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.openstack.Inventory;
import io.loligo.runner.machines.Locks;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.schedule.Recovery;
import java.util.stream.Stream;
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
        org.apache.sshd..                  | io.loligo.runner.remote.ssh io.loligo.provisioner.local
        java.sql.. org.jdbi.. org.sqlite.. org.postgresql.. | io.loligo.runner.store
        org.yaml..                         | io.loligo.facets.yaml
        org.jline..                        | io.loligo.runner.tasks.prompt io.loligo.cli.terminal
        io.javalin..                       | io.loligo.web
        io.loligo.runner.tasks.ceph..      | io.loligo.runner.tasks.ceph
        picocli..                          | io.loligo.cli io.loligo.cli.command
        io.loligo.provisioner.openstack..  | io.loligo.provisioner.. io.loligo.runner.app io.loligo.cli..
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

    @Test
    void noPackagesFormACycle() {
        slices().matching("io.loligo.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        secrets  | secrets
            findings | findings
            investigate | investigate
        archive  | archive
        task     | archive
        store    | task
        remote   | task archive
        plan     | task remote
        job      | task plan remote archive
        machines | task remote store archive
        schedule | task plan job machines remote store archive
        results  | task store archive remote
        """)
    void aPackageOfTheRunnerUsesOnlyThese(String user, String used) {
        String[] allowed = Stream.concat(
                        Stream.of((user + " secrets findings " + used).split(" "))
                                .map(name -> "io.loligo.runner." + name + ".."),
                        Stream.of("io.loligo.runner"))
                .toArray(String[]::new);

        classes()
                .that()
                .resideInAPackage("io.loligo.runner." + user + "..")
                .should()
                .onlyDependOnClassesThat(
                        resideOutsideOfPackage("io.loligo.runner..").or(resideInAnyPackage(allowed)))
                .check(PRODUCT);
    }

    /** So the interface is enough for a third party's tasks too. */
    @Test
    void theBuiltInTasksUseOnlyTheTaskInterface() {
        classes()
                .that()
                .resideInAPackage("io.loligo.runner.tasks..")
                .should()
                .onlyDependOnClassesThat(resideOutsideOfPackage("io.loligo..")
                        .or(resideInAnyPackage("io.loligo.runner.tasks..", TaskInterfaceIT.PACKAGE))
                        .or(belongToAnyOf(TaskInterfaceIT.OTHER_TYPES.toArray(Class<?>[]::new))))
                .check(PRODUCT);
    }

    /** The command line and the page go through the application's classes for all that runs, keeps or deletes. */
    @Test
    void theFrontEndsDecideNothing() {
        noClasses()
                .that()
                .resideInAnyPackage("io.loligo.cli..", "io.loligo.web..")
                .should()
                .dependOnClassesThat(resideInAPackage("io.loligo.runner.job")
                        .or(resideInAPackage("io.loligo.runner.schedule")
                                .and(DescribedPredicate.not(belongToAnyOf(Recovery.class))))
                        .or(belongToAnyOf(
                                        Provisioner.class,
                                        Reservation.class,
                                        Lease.class,
                                        MachineSource.class,
                                        Locks.class,
                                        Inventory.class)
                                .and(DescribedPredicate.not(belongToAnyOf(Provisioner.Usage.class)))))
                .orShould()
                .callMethodWhere(
                        DescribedPredicate.describe(
                                "deletes or queues",
                                call -> call.getTarget()
                                        .getFullName()
                                        .matches(
                                                ".*\\.(Cloud\\.tearDown|JobQueue\\.add|Lab\\.clean|Kills\\.ask|Hosts\\.(lock|unlock))\\(.*")))
                .check(PRODUCT);
    }
}
