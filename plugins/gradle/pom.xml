<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>gradus</groupId>
    <artifactId>gradus-plugins</artifactId>
    <version>${revision}</version>
  </parent>
  <artifactId>gradus-gradle-plugin</artifactId>
  <description>Checks graded Java types in a Gradle build</description>

  <dependencies>
    <dependency>
      <groupId>gradus</groupId>
      <artifactId>gradus-plugin-common</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- Compiled against a current API and tested on an old Gradle, the plugin links with both. -->
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.codehaus.groovy</groupId>
          <artifactId>groovy-all</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
