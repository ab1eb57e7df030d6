<?xml version="1.0" encoding="UTF-8"?>
<requirementscatalogue project="Café" extractTime="2026-01-02 03:04:05" testTime="2026-12-21T07:36:15">
  <epic id="E" title="Paying" owner="sales">
    <story id="S1" title="Pay" points="3.0" priority="High" requirementStatus="Done" resolution="Fixed" link="https://jira.example.test/browse/S1">
      <given>a shop</given>
      <scenario name="passes" testStatus="pass" duration="0.000745" tags="money">
        <when duration="0.000659" table="[[&quot;a&quot;],[&quot;1&quot;]]">w</when>
        <then duration="0.000054" docString="two&#10;lines">t</then>
      </scenario>
      <scenario name="flaky" testStatus="pass" duration="0.000015">
        <then duration="0.000006">t</then>
      </scenario>
    </story>
    <story id="S2" title="Rest" points="2">
      <scenario name="breaks" testStatus="fail" duration="0.000325">
        <then duration="0.000205">t</then>
        <failure step="Then t" cause="AssertionError: Expected values to be strictly equal:&#10;&#10;'1' !== 'no'"></failure>
      </scenario>
      <scenario name="known" testStatus="fail" duration="0.000341" defect="B-1">
        <then duration="0.000225">t</then>
        <failure step="Then t" cause="AssertionError: known"></failure>
      </scenario>
      <scenario name="reworded" testStatus="mismatch" duration="0.000092" reason="step 1 is &quot;Then t&quot; in the catalogue and &quot;Then other&quot; in the test">
        <then>t</then>
      </scenario>
      <scenario name="absent" testStatus="pending" reason="no test">
        <then>t</then>
      </scenario>
      <scenario name="extra" testStatus="superfluous" duration="0.00002">
        <then duration="0.000013">t</then>
      </scenario>
    </story>
    <story id="S3" title="Unreadable" problem="line 2 of its criteria: A Then needs a When before it.">
    </story>
  </epic>
</requirementscatalogue>
