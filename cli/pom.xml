<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.loligo</groupId>
    <artifactId>loligo</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>loligo-cli</artifactId>
  <description>Flags to calls, results to a terminal, and the wiring.</description>

  <dependencies>
    <dependency>
      <groupId>io.loligo</groupId>
      <artifactId>loligo-web</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
  </dependencies>

  <properties>
    <excludedGroups>suite-data</excludedGroups>
  </properties>

  <profiles>
    <!-- -Dloligo.suites=DIR adds the comparison with teuthology's results in DIR. See docs/development.md. -->
    <profile>
      <id>suite-data</id>
      <activation>
        <property>
          <name>loligo.suites</name>
        </property>
      </activation>
      <properties>
        <excludedGroups>nothing</excludedGroups>
      </properties>
    </profile>
  </profiles>

  <build>
    <finalName>loligo</finalName>
    <plugins>
      <plugin>
        <!-- bin/loligo compares the jar's time with the source of every module, and an equal jar would keep its old time. -->
        <artifactId>maven-clean-plugin</artifactId>
        <executions>
          <execution>
            <id>renew-the-program</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>clean</goal>
            </goals>
            <configuration>
              <excludeDefaultDirectories>true</excludeDefaultDirectories>
              <filesets>
                <fileset>
                  <directory>${project.build.directory}</directory>
                  <includes>
                    <include>loligo.jar</include>
                    <include>lib/*</include>
                  </includes>
                </fileset>
              </filesets>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>io.loligo.cli.Main</mainClass>
              <addClasspath>true</addClasspath>
              <classpathPrefix>lib/</classpathPrefix>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <includeScope>runtime</includeScope>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
