<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>venue</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>

  <modules>
    <module>grades</module>
    <module>library</module>
    <module>application</module>
  </modules>

  <properties>
    <gradus.version>0.1.0</gradus.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <dependency>
      <groupId>gradus</groupId>
      <artifactId>gradus-runtime</artifactId>
      <version>${gradus.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>gradus</groupId>
        <artifactId>gradus-maven-plugin</artifactId>
        <version>${gradus.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>check</goal>
              <goal>test-check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
      </plugin>
    </plugins>
  </build>
</project>
