<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="doses_BDE">
    <annotation>
      <extras xmlns="urn:lumpkit:extras">{&quot;format&quot;:2,&quot;variables&quot;:[&quot;x&quot;,&quot;y&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;],&quot;partition&quot;:[],&quot;listing&quot;:{&quot;members&quot;:[&quot;x&quot;,&quot;y&quot;,&quot;z&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;,&quot;&quot;],&quot;owners&quot;:[0,1,1],&quot;method&quot;:&quot;bde&quot;,&quot;sums&quot;:false,&quot;epsilon&quot;:null}}</extras>
    </annotation>
    <listOfParameters>
      <parameter id="x" value="1" constant="false"/>
      <parameter id="y" value="0" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="x">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <ci> x </ci>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> x </ci>
        </math>
      </rateRule>
    </listOfRules>
    <listOfEvents>
      <event id="dose" useValuesFromTriggerTime="true">
        <trigger initialValue="true" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <lt/>
              <ci> x </ci>
              <cn> 0.5 </cn>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="x">
            <math xmlns="http://www.w3.org/1998/Math/MathML">
              <cn> 1 </cn>
            </math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
