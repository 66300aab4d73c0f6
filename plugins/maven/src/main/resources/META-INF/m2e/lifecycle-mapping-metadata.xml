<?xml version="1.0" encoding="UTF-8"?>
<!-- Eclipse marks a POM as broken unless it is told what to do with each goal. -->
<lifecycleMappingMetadata>
  <pluginExecutions>
    <pluginExecution>
      <pluginExecutionFilter>
        <goals>
          <goal>check</goal>
          <goal>test-check</goal>
        </goals>
      </pluginExecutionFilter>
      <action>
        <ignore/>
      </action>
    </pluginExecution>
    <pluginExecution>
      <!-- The rest of the module does not compile without the erased sources. -->
      <pluginExecutionFilter>
        <goals>
          <goal>erase</goal>
        </goals>
      </pluginExecutionFilter>
      <action>
        <execute>
          <runOnConfiguration>true</runOnConfiguration>
          <runOnIncremental>false</runOnIncremental>
        </execute>
      </action>
    </pluginExecution>
  </pluginExecutions>
</lifecycleMappingMetadata>
