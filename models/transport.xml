<?xml version="1.0" encoding="UTF-8"?>
<!-- A drug enters two like tissues from the blood, and is cleared from the blood by a saturating enzyme. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="transport">
    <listOfFunctionDefinitions>
      <functionDefinition id="saturating">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar><ci>x</ci></bvar><bvar><ci>half</ci></bvar>
            <apply><divide/><ci>x</ci><apply><plus/><ci>x</ci><ci>half</ci></apply></apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="blood" size="5" spatialDimensions="3" constant="true"/>
      <compartment id="tissue" size="0.4" spatialDimensions="3" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="drug" compartment="blood" initialAmount="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="left" compartment="tissue" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="right" compartment="tissue" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="enzyme" compartment="blood" hasOnlySubstanceUnits="true" boundaryCondition="true" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="flow" value="0.3" constant="true"/>
      <parameter id="absorbed" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="enzyme">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><divide/><ci>drug</ci><cn>3</cn></apply></math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="absorbed">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>tissue</ci><apply><plus/><ci>left</ci><ci>right</ci></apply></apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="to_left" reversible="true">
        <listOfReactants><speciesReference species="drug" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="left" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>flow</ci><apply><minus/><ci>drug</ci><ci>left</ci></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="to_right" reversible="true">
        <listOfReactants><speciesReference species="drug" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="right" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>flow</ci><apply><minus/><ci>drug</ci><ci>right</ci></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="clearance" reversible="false">
        <listOfReactants>
          <speciesReference species="drug" stoichiometry="1" constant="true"/>
          <speciesReference species="enzyme" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>enzyme</ci><apply><ci>saturating</ci><ci>drug</ci><ci>half</ci></apply></apply>
          </math>
          <listOfLocalParameters><localParameter id="half" value="0.5"/></listOfLocalParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
