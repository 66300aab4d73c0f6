<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>gradus</groupId>
    <artifactId>gradus-plugins</artifactId>
    <version>${revision}</version>
  </parent>
  <artifactId>gradus-plugin-common</artifactId>
  <description>Finds and runs the Gradus binary for the Maven and Gradle plugins</description>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
      </resource>
    </resources>
  </build>
</project>
