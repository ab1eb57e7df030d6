<?xml version="1.0" encoding="UTF-8"?>
<requirementscatalogue testTime="2026-12-24T10:57:07">
  <epic id="corejet:no-epic" title="No epic">
    <story id="S1" title="Sums" points="3">
      <scenario name="Adding" testStatus="pass" duration="0.02131">
        <when duration="0.020724">I add 1 and 2</when>
        <then duration="0.000341">the sum is 3</then>
        <then duration="0.000114">it is logged</then>
      </scenario>
      <scenario name="Dividing" testStatus="pending" reason="no definition yet for &quot;When I divide 1 by 0&quot;">
        <when>I divide 1 by 0</when>
        <then>it is refused</then>
      </scenario>
    </story>
    <story id="S2" title="Looks" points="2">
      <scenario name="The total is bold" testStatus="pass" criterion="true">
      </scenario>
      <scenario name="The tax is shown" testStatus="pending" reason="no test" criterion="true">
      </scenario>
    </story>
  </epic>
</requirementscatalogue>
