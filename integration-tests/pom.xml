<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.loligo</groupId>
    <artifactId>loligo</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>loligo-integration-tests</artifactId>
  <description>The packaged program, used as a person uses it.</description>

  <dependencies>
    <dependency>
      <groupId>io.loligo</groupId>
      <artifactId>loligo-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.icegreen</groupId>
      <artifactId>greenmail-junit5</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <!-- This module has no unit test, and Surefire would start a JVM to find that out. -->
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <skipTests>true</skipTests>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <argLine>-XX:TieredStopAtLevel=1 ${test.memory} ${test.threads}</argLine>
          <environmentVariables>
            <!-- Java takes the encoding of file names from the locale. -->
            <LC_ALL>C.UTF-8</LC_ALL>
            <PATH>${test.path}</PATH>
            <!-- PythonIT checks that a task sees neither of these. -->
            <OS_TEST_SECRET>secret</OS_TEST_SECRET>
            <SSH_AUTH_SOCK>/no/such/agent</SSH_AUTH_SOCK>
          </environmentVariables>
          <groups>${it.groups}</groups>
          <includes>
            <include>${it.classes}</include>
          </includes>
          <systemPropertyVariables>
            <loligo.checkout>${maven.multiModuleProjectDirectory}</loligo.checkout>
            <junit.jupiter.execution.parallel.enabled>${it.parallel}</junit.jupiter.execution.parallel.enabled>
            <junit.jupiter.execution.parallel.mode.classes.default>concurrent</junit.jupiter.execution.parallel.mode.classes.default>
            <junit.jupiter.execution.parallel.config.strategy>fixed</junit.jupiter.execution.parallel.config.strategy>
            <junit.jupiter.execution.parallel.config.fixed.parallelism>5</junit.jupiter.execution.parallel.config.fixed.parallelism>
            <junit.jupiter.execution.parallel.config.fixed.max-pool-size>5</junit.jupiter.execution.parallel.config.fixed.max-pool-size>
            <loligo.long>${loligo.long}</loligo.long>
            <slf4j.internal.verbosity>ERROR</slf4j.internal.verbosity>
            <org.slf4j.simpleLogger.defaultLogLevel>off</org.slf4j.simpleLogger.defaultLogLevel>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <properties>
    <it.groups>!real-cloud &amp; !libvirt &amp; !ceph &amp; !real-programs</it.groups>
    <it.parallel>true</it.parallel>
    <it.classes>**/*IT.java</it.classes>
  </properties>

  <profiles>
    <!-- Prints figures in place of testing. See docs/measurements.md. -->
    <profile>
      <id>benchmark</id>
      <properties>
        <it.classes>**/*Benchmark.java</it.classes>
        <it.parallel>false</it.parallel>
      </properties>
    </profile>
    <!-- Boots machines on the cloud that OS_* or OS_CLOUD names. -->
    <profile>
      <id>real-cloud</id>
      <properties>
        <it.groups>real-cloud</it.groups>
        <it.parallel>false</it.parallel>
      </properties>
    </profile>
  </profiles>
</project>
