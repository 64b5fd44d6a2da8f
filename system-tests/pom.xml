<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lookaside</groupId>
    <artifactId>lookaside</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>lookaside-system-tests</artifactId>
  <description>Tests of whole regions and of the project's structure</description>

  <dependencies>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-client</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-devkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
    <!-- These run as processes. Naming them makes Maven package them first, and keeps them off the class path. -->
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-router-service</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-invalidator-service</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-demo-frontend</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-bench</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The tests need the other modules' jars, which `mvn test` does not make. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <phase>integration-test</phase>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
