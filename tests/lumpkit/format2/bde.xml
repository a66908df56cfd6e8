<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="enz_BDE" substanceUnits="dimensionless" timeUnits="dimensionless" volumeUnits="dimensionless" extentUnits="dimensionless">
    <annotation>
      <extras xmlns="urn:lumpkit:extras">{&quot;format&quot;:2,&quot;variables&quot;:[&quot;E&quot;,&quot;a&quot;,&quot;c&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;,&quot;&quot;],&quot;partition&quot;:[],&quot;listing&quot;:{&quot;members&quot;:[&quot;E&quot;,&quot;a&quot;,&quot;b&quot;,&quot;c&quot;],&quot;original_names&quot;:[&quot;&quot;,&quot;&quot;,&quot;&quot;,&quot;&quot;],&quot;owners&quot;:[0,1,1,2],&quot;method&quot;:&quot;bde&quot;,&quot;sums&quot;:false,&quot;epsilon&quot;:null},&quot;statements&quot;:[&quot;Fixed parameters: ka kb&quot;]}</extras>
    </annotation>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="E" compartment="cell" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="a" compartment="cell" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="c" compartment="cell" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="3" units="dimensionless" constant="true"/>
      <parameter id="ka" value="1" units="dimensionless" constant="true"/>
      <parameter id="kb" value="1" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfRules>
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
      <rateRule variable="a">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> E </ci>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci> ka </ci>
                <ci> a </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="c">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn sbml:units="dimensionless"> 3 </cn>
              <ci> a </ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <cn sbml:units="dimensionless"> 10000000000 </cn>
                <ci> c </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
