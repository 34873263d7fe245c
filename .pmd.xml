<?xml version="1.0"?>
<ruleset name="Loligo" xmlns="http://pmd.sourceforge.net/ruleset/2.0.0">
  <description>Rules about size, names and likely mistakes. Layout is the formatter's job.</description>

  <!-- Size -->
  <rule name="FileLength" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="A file may have 400 lines">
    <properties>
      <property name="xpath" value="/CompilationUnit[pmd:endLine(.) > 400]"/>
    </properties>
  </rule>
  <rule name="MethodLength" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="A method may have 60 lines">
    <properties>
      <property name="xpath" value="//(MethodDeclaration | ConstructorDeclaration | CompactConstructorDeclaration)/Block[pmd:endLine(.) - pmd:startLine(.) >= 60]"/>
    </properties>
  </rule>
  <rule name="Branches" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="A method may have 14 branches, with a switch counted as one">
    <properties>
      <property name="xpath" value="//(MethodDeclaration | ConstructorDeclaration | CompactConstructorDeclaration | Initializer)[
          count(.//(IfStatement | WhileStatement | DoStatement | ForStatement | ForeachStatement | CatchClause | SwitchStatement
            | SwitchExpression | ConditionalExpression | InfixExpression[@Operator = ('&amp;&amp;', '||')])) > 14]"/>
    </properties>
  </rule>
  <rule name="NestedIf" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="Three levels of if are the most">
    <properties>
      <property name="xpath" value="//IfStatement[count(ancestor::Block[parent::IfStatement]) > 2]"/>
    </properties>
  </rule>
  <rule name="NestedTry" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="Three levels of try are the most">
    <properties>
      <property name="xpath" value="//TryStatement[count(ancestor::TryStatement) > 2]"/>
    </properties>
  </rule>
  <rule name="OneTopLevelClass" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="A file may have one top-level class">
    <properties>
      <property name="xpath" value="/CompilationUnit/(ClassDeclaration | RecordDeclaration | EnumDeclaration | AnnotationTypeDeclaration)[@SimpleName != ../*[@SimpleName][1]/@SimpleName]"/>
    </properties>
  </rule>
  <rule ref="category/java/design.xml/ExcessiveParameterList">
    <properties>
      <property name="minimum" value="8"/>
    </properties>
  </rule>

  <!-- Names and style -->
  <rule ref="category/java/codestyle.xml/ClassNamingConventions">
    <properties>
      <property name="testClassPattern" value="[A-Z][a-zA-Z0-9]*"/>
    </properties>
  </rule>
  <rule ref="category/java/codestyle.xml/MethodNamingConventions"/>
  <rule ref="category/java/codestyle.xml/FieldNamingConventions"/>
  <rule ref="category/java/codestyle.xml/FormalParameterNamingConventions"/>
  <rule ref="category/java/codestyle.xml/LocalVariableNamingConventions"/>
  <rule ref="category/java/codestyle.xml/ControlStatementBraces"/>
  <rule ref="category/java/codestyle.xml/ModifierOrder"/>
  <rule ref="category/java/codestyle.xml/UnnecessaryImport"/>
  <rule ref="category/java/design.xml/SimplifyBooleanExpressions"/>
  <rule ref="category/java/design.xml/SimplifyBooleanReturns"/>
  <rule ref="category/java/design.xml/InstantiableUtilityClass"/>
  <rule name="StarImport" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="Name each import">
    <properties>
      <property name="xpath" value="//ImportDeclaration[@ImportOnDemand = true()]"/>
    </properties>
  </rule>

  <!-- Likely mistakes -->
  <rule ref="category/java/bestpractices.xml/UnusedLocalVariable">
    <properties>
      <property name="violationSuppressXPath" value="./parent::VariableDeclarator/parent::*/parent::Resource"/>
    </properties>
  </rule>
  <rule ref="category/java/errorprone.xml/EmptyCatchBlock">
    <properties>
      <property name="allowCommentedBlocks" value="true"/>
      <property name="allowExceptionNameRegex" value="^$"/>
    </properties>
  </rule>
  <rule ref="category/java/errorprone.xml/OverrideBothEqualsAndHashcode"/>
  <rule ref="category/java/errorprone.xml/ImplicitSwitchFallThrough"/>
  <rule ref="category/java/errorprone.xml/UseEqualsToCompareStrings"/>
  <rule name="EmptyStatement" language="java" class="net.sourceforge.pmd.lang.rule.xpath.XPathRule"
      message="This semicolon does nothing">
    <properties>
      <property name="xpath" value="//EmptyStatement"/>
    </properties>
  </rule>
  <rule ref="category/java/documentation.xml/CommentContent">
    <properties>
      <property name="forbiddenRegex" value="TODO|FIXME"/>
    </properties>
  </rule>
</ruleset>
