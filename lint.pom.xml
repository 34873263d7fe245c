<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.loligo</groupId>
    <artifactId>loligo</artifactId>
    <version>0.2.0</version>
    <relativePath>pom.xml</relativePath>
  </parent>
  <artifactId>loligo-lint</artifactId>
  <!-- PMD would skip a project whose packaging is "pom". -->
  <packaging>jar</packaging>
  <description>Lints every module. No module depends on this, so Maven runs it while they compile.</description>

  <properties>
    <pmd.version>7.28.0</pmd.version>
    <!-- Error Prone's checks for libraries that the source does not use: Android, AutoValue, Dagger, Flogger, Guice, javac,
         Joda-Time, JUnit, Mockito, Protocol Buffers, RxJava and Truth. They can find nothing here, and take a sixth of its time. -->
    <unused.checks>
      -Xep:ASTHelpersSuggestions:OFF -Xep:AndroidInjectionBeforeSuper:OFF -Xep:AssertEqualsArgumentOrderChecker:OFF
      -Xep:AssertThrowsMultipleStatements:OFF -Xep:AssertionFailureIgnored:OFF -Xep:AssistedInjectAndInjectOnSameConstructor:OFF
      -Xep:AutoValueBoxedValues:OFF -Xep:AutoValueBuilderDefaultsInConstructor:OFF -Xep:AutoValueConstructorOrderChecker:OFF
      -Xep:AutoValueFinalMethods:OFF -Xep:AutoValueImmutableFields:OFF -Xep:AutoValueSubclassLeaked:OFF -Xep:BugPatternNaming:OFF
      -Xep:BundleDeserializationCast:OFF -Xep:CatchFail:OFF -Xep:ChainedAssertionLosesContext:OFF -Xep:CloseableProvides:OFF
      -Xep:DaggerProvidesNull:OFF -Xep:DirectInvocationOnMock:OFF -Xep:DoNotMock:OFF -Xep:DoNotMockAutoValue:OFF
      -Xep:EmptySetMultibindingContributions:OFF -Xep:ExtendingJUnitAssert:OFF -Xep:FloatingPointAssertionWithinEpsilon:OFF
      -Xep:FloggerArgumentToString:OFF -Xep:FloggerFormatString:OFF -Xep:FloggerLogString:OFF -Xep:FloggerLogVarargs:OFF
      -Xep:FloggerPerWithoutRateLimit:OFF -Xep:FloggerSplitLogStatement:OFF -Xep:FloggerStringConcatenation:OFF
      -Xep:FragmentInjection:OFF -Xep:FragmentNotInstantiable:OFF -Xep:GuiceAssistedInjectScoping:OFF
      -Xep:GuiceAssistedParameters:OFF -Xep:GuiceInjectOnFinalField:OFF -Xep:InjectInvalidTargetingOnScopingAnnotation:OFF
      -Xep:InjectMoreThanOneScopeAnnotationOnClass:OFF -Xep:InjectOnBugCheckers:OFF -Xep:InjectOnConstructorOfAbstractClass:OFF
      -Xep:InjectOnMemberAndConstructor:OFF -Xep:InjectScopeAnnotationOnInterfaceOrAbstractClass:OFF
      -Xep:InjectedConstructorAnnotations:OFF -Xep:IsLoggableTagLength:OFF -Xep:JUnit3FloatingPointComparisonWithoutDelta:OFF
      -Xep:JUnit3TestNotRun:OFF -Xep:JUnit4ClassAnnotationNonStatic:OFF -Xep:JUnit4ClassUsedInJUnit3:OFF
      -Xep:JUnit4EmptyMethods:OFF -Xep:JUnit4SetUpNotRun:OFF -Xep:JUnit4TearDownNotRun:OFF -Xep:JUnit4TestNotRun:OFF
      -Xep:JUnit4TestsNotRunWithinEnclosed:OFF -Xep:JUnitAmbiguousTestClass:OFF -Xep:JUnitAssertSameCheck:OFF
      -Xep:JUnitIncompatibleType:OFF -Xep:JUnitParameterMethodNotFound:OFF -Xep:JavaxInjectOnAbstractMethod:OFF
      -Xep:JavaxInjectOnFinalField:OFF -Xep:JodaConstructors:OFF -Xep:JodaDateTimeConstants:OFF -Xep:JodaDurationWithMillis:OFF
      -Xep:JodaInstantWithMillis:OFF -Xep:JodaNewPeriod:OFF -Xep:JodaPlusMinusLong:OFF -Xep:JodaTimeConverterManager:OFF
      -Xep:JodaToSelf:OFF -Xep:JodaWithDurationAddedLong:OFF -Xep:LiteByteStringUtf8:OFF -Xep:LiteEnumValueOf:OFF
      -Xep:LiteProtoToString:OFF -Xep:MemoizeConstantVisitorStateLookups:OFF -Xep:MisformattedTestData:OFF
      -Xep:MislabeledAndroidString:OFF -Xep:MisplacedScopeAnnotations:OFF -Xep:MissingFail:OFF -Xep:MissingRefasterAnnotation:OFF
      -Xep:MissingTestCall:OFF -Xep:MixedDescriptors:OFF -Xep:MockIllegalThrows:OFF -Xep:MockNotUsedInProduction:OFF
      -Xep:MockitoUsage:OFF -Xep:MoreThanOneInjectableConstructor:OFF -Xep:OutlineNone:OFF
      -Xep:OverlappingQualifierAndScopeAnnotation:OFF -Xep:OverridesGuiceInjectableMethod:OFF
      -Xep:OverridesJavaxInjectableMethod:OFF -Xep:ParametersButNotParameterized:OFF -Xep:ParcelableCreator:OFF
      -Xep:PreferInstanceofOverGetKind:OFF -Xep:PrivateSecurityContractProtoAccess:OFF -Xep:ProtoBuilderReturnValueIgnored:OFF
      -Xep:ProtoDurationGetSecondsGetNano:OFF -Xep:ProtoStringFieldReferenceEquality:OFF -Xep:ProtoTimestampGetSecondsGetNano:OFF
      -Xep:ProtoTruthMixedDescriptors:OFF -Xep:ProtocolBufferOrdinal:OFF -Xep:ProvidesMethodOutsideOfModule:OFF
      -Xep:QualifierOrScopeOnInjectMethod:OFF -Xep:RectIntersectReturnValueIgnored:OFF -Xep:RedundantSetterCall:OFF
      -Xep:RobolectricShadowDirectlyOn:OFF -Xep:RuleNotRun:OFF -Xep:RxReturnValueIgnored:OFF -Xep:SelfAssertion:OFF
      -Xep:SetUnrecognized:OFF -Xep:ShouldHaveEvenArgs:OFF -Xep:StaticMockMember:OFF -Xep:SwigMemoryLeak:OFF
      -Xep:TestParametersNotInitialized:OFF -Xep:TheoryButNoTheories:OFF -Xep:TreeToString:OFF -Xep:TruthAssertExpected:OFF
      -Xep:TruthConstantAsserts:OFF -Xep:TruthGetOrDefault:OFF -Xep:TruthIncompatibleType:OFF -Xep:TryFailThrowable:OFF
      -Xep:TypeEquals:OFF -Xep:UnnecessaryAssignment:OFF -Xep:UnnecessaryMethodInvocationMatcher:OFF -Xep:UnnecessaryQualifier:OFF
      -Xep:UseBinds:OFF -Xep:WakelockReleasedDangerously:OFF -Xep:WithSignatureDiscouraged:OFF -Xep:WrongOneof:OFF
    </unused.checks>
  </properties>

  <!-- The libraries that the source is compiled against. Depending on the modules instead would make this wait for them. -->
  <dependencies>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.openstack4j.core</groupId>
      <artifactId>openstack4j-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
    </dependency>
    <dependency>
      <groupId>com.samskivert</groupId>
      <artifactId>jmustache</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.failsafe</groupId>
      <artifactId>failsafe</artifactId>
    </dependency>
    <dependency>
      <groupId>gg.jte</groupId>
      <artifactId>jte-runtime</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>io.javalin</groupId>
      <artifactId>javalin</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-text</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.sshd</groupId>
      <artifactId>sshd-sftp</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
    </dependency>
    <dependency>
      <groupId>org.checkerframework</groupId>
      <artifactId>checker-qual</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.angus</groupId>
      <artifactId>angus-mail</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jdbi</groupId>
      <artifactId>jdbi3-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jline</groupId>
      <artifactId>jline-reader</artifactId>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
    </dependency>
    <dependency>
      <groupId>org.xerial</groupId>
      <artifactId>sqlite-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.yaml</groupId>
      <artifactId>snakeyaml</artifactId>
    </dependency>
    <dependency>
      <groupId>party.iroiro.luajava</groupId>
      <artifactId>lua54</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <executions>
          <execution>
            <phase>validate</phase>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-pmd-plugin</artifactId>
        <version>3.28.0</version>
        <dependencies>
          <dependency>
            <groupId>net.sourceforge.pmd</groupId>
            <artifactId>pmd-core</artifactId>
            <version>${pmd.version}</version>
          </dependency>
          <dependency>
            <groupId>net.sourceforge.pmd</groupId>
            <artifactId>pmd-java</artifactId>
            <version>${pmd.version}</version>
          </dependency>
        </dependencies>
        <configuration>
          <rulesets>
            <ruleset>${project.basedir}/.pmd.xml</ruleset>
          </rulesets>
          <compileSourceRoots>
            <root>${project.basedir}/facets/src</root>
            <root>${project.basedir}/provisioner/src</root>
            <root>${project.basedir}/runner/src</root>
            <root>${project.basedir}/web/src</root>
            <root>${project.basedir}/cli/src</root>
            <root>${project.basedir}/integration-tests/src</root>
          </compileSourceRoots>
          <targetJdk>17</targetJdk>
          <typeResolution>false</typeResolution>
          <linkXRef>false</linkXRef>
          <printFailingErrors>true</printFailingErrors>
          <skipPmdError>false</skipPmdError>
        </configuration>
        <executions>
          <execution>
            <phase>validate</phase>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- One pass over all modules, since Error Prone takes long to load and to warm up. It writes no classes. -->
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>error-prone</id>
            <phase>compile</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/facets/src/main/java</root>
                <root>${project.basedir}/provisioner/src/main/java</root>
                <root>${project.basedir}/runner/src/main/java</root>
                <root>${project.basedir}/web/src/main/java</root>
                <root>${project.basedir}/cli/src/main/java</root>
              </compileSourceRoots>
              <compilerArgs>
                <arg>-Xlint:all,-serial,-processing,-classfile,-path,-try</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>--should-stop=ifNoError=FLOW</arg>
                <arg>-Xplugin:ErrorProne -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=io.loligo ${unused.checks}</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>2.42.0</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.14.4</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
        <executions>
          <execution>
            <id>check-python</id>
            <phase>validate</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${project.basedir}/.mvn/check-python</executable>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
