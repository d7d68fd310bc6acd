<?xml version="1.0" encoding="UTF-8"?>
<!-- A queue with room for three and a server for each job, in PIPE's dialect. -->
<pnml>
  <net id="Café" type="P/T net">
    <token id="Default" enabled="true"/>
    <definition name="arrivals" type="real" expression="1.0"/>
    <place id="P0">
      <name><value>Jobs in café</value></name>
      <initialMarking><value>Default,0</value></initialMarking>
      <capacity><value>3</value></capacity>
    </place>
    <transition id="arrive">
      <rate><value>arrivals</value></rate>
      <timed><value>true</value></timed>
    </transition>
    <transition id="serve">
      <rate><value>2.0</value></rate>
      <timed><value>true</value></timed>
      <infiniteServer><value>true</value></infiniteServer>
    </transition>
    <arc id="a" source="arrive" target="P0"/>
    <arc id="b" source="P0" target="serve">
      <inscription><value>Default,1</value></inscription>
      <type value="normal"/>
    </arc>
  </net>
</pnml>
