<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="enz_linear" substanceUnits="dimensionless" timeUnits="dimensionless" volumeUnits="dimensionless" extentUnits="dimensionless">
    <annotation>
      <extras xmlns="urn:lumpkit:extras">{&quot;format&quot;:2,&quot;variables&quot;:[&quot;E&quot;,&quot;y2&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;],&quot;partition&quot;:[],&quot;listing&quot;:{&quot;members&quot;:[&quot;E&quot;,&quot;a&quot;,&quot;b&quot;,&quot;c&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;,&quot;&quot;,&quot;&quot;],&quot;owners&quot;:[],&quot;method&quot;:&quot;linear&quot;,&quot;sums&quot;:true,&quot;epsilon&quot;:null},&quot;statements&quot;:[&quot;Variable E holds: E&quot;,&quot;Variable y2 holds: a + 2*b&quot;,&quot;View total holds: a + 2*b&quot;,&quot;Fixed parameters: ka kb&quot;]}</extras>
    </annotation>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="E" compartment="cell" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="y2" name="a + 2*b" compartment="cell" initialConcentration="3" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="total" units="dimensionless" constant="false"/>
      <parameter id="k" value="3" units="dimensionless" constant="true"/>
      <parameter id="ka" value="1" units="dimensionless" constant="true"/>
      <parameter id="kb" value="1" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="total">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> y2 </ci>
        </math>
      </assignmentRule>
      <rateRule variable="E">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <apply>
              <times/>
              <ci> k </ci>
              <ci> E </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="y2">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn sbml:units="dimensionless"> 3 </cn>
              <ci> E </ci>
            </apply>
            <apply>
              <minus/>
              <ci> y2 </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
