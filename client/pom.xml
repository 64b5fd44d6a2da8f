<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lookaside</groupId>
    <artifactId>lookaside</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>lookaside-client</artifactId>
  <description>The look-aside library</description>

  <dependencies>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-protocol</artifactId>
    </dependency>
    <dependency>
      <groupId>io.projectreactor</groupId>
      <artifactId>reactor-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.resilience4j</groupId>
      <artifactId>resilience4j-bulkhead</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>dev.lookaside</groupId>
      <artifactId>lookaside-devkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
