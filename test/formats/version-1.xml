<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="Frozen sample #1">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>A first note.</p>
        <p>A second, with $ and ( left open.</p>
      </body>
    </notes>
    <annotation>
      <episym:lines xmlns:episym="urn:episym:model-file:1">
note: A first note.
note: A second, with $ and ( left open.
mu in [5e-3, 1/50]

assume: nu &lt; 1
assume: mu + omega &lt; 1

infected: I, E
new infections: E = force*S
disease-free: S = Lambda/mu, R = 0

scenario mild: beta_0 = 0.2, gamma = 1/2, I(0) = 2
scenario &quot;late start&quot; at t = 2*nu: omega = 0

let k = gamma + mu
check &quot;exit rate&quot;: k =
  mu + gamma
plot S, I until 10
</episym:lines>
    </annotation>
    <listOfCompartments>
      <compartment id="population" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" name="S" compartment="population" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E" name="E" initialAmount="0" compartment="population" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I" name="I" initialAmount="20" compartment="population" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R" name="R" initialAmount="0" compartment="population" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="Lambda" name="Lambda" value="10" constant="true"/>
      <parameter id="mu" name="mu" value="1e-2" constant="true"/>
      <parameter id="omega" name="omega" value="0.0625" constant="true"/>
      <parameter id="epsilon_1" name="ε_1" value="0.25" constant="true"/>
      <parameter id="nu" name="nu" value="0.5" constant="true"/>
      <parameter id="gamma" name="gamma" value="0.125" constant="true"/>
      <parameter id="beta_0" name="beta_0" value="0.4" constant="false"/>
      <parameter id="N_0" name="N_0" value="1000" constant="true"/>
      <parameter id="I_0" name="I_0" constant="true"/>
      <parameter id="beta" name="beta" constant="false"/>
      <parameter id="N" name="N" constant="false"/>
      <parameter id="force" name="force" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="epsilon_1">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><divide/><cn>1</cn><cn>4</cn></apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="gamma">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><divide/><cn>1</cn><cn>8</cn></apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="omega">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><power/><cn>2</cn><apply><minus/><cn>4</cn></apply></apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="I_0">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci>I</ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><ci>N_0</ci><apply><minus/><ci>I_0</ci></apply></apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="beta">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>beta_0</ci><apply><plus/><cn>1</cn><apply><times/><cn>0.5</cn><apply><cos/><apply><times/><cn>2</cn><pi/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol></apply></apply></apply></apply><apply><exp/><apply><minus/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol></apply></apply><piecewise><piece><apply><divide/><cn>1</cn><cn>2</cn></apply><apply><or/><apply><and/><apply><leq/><cn>1</cn><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol></apply><apply><lt/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol><cn>2</cn></apply></apply><apply><and/><apply><eq/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol><cn>5</cn></apply><apply><not/><apply><gt/><ci>I</ci><cn>9</cn></apply></apply></apply></apply></piece><otherwise><cn>1</cn></otherwise></piecewise></apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><ci>S</ci><ci>E</ci><ci>I</ci><ci>R</ci></apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><divide/><apply><times/><ci>beta</ci><ci>I</ci></apply><ci>N</ci></apply>
        </math>
      </assignmentRule>
      <rateRule variable="S">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><ci>Lambda</ci><apply><minus/><apply><times/><ci>force</ci><ci>S</ci></apply></apply><apply><minus/><apply><times/><ci>mu</ci><ci>S</ci></apply></apply><apply><times/><ci>omega</ci><ci>R</ci></apply></apply>
        </math>
      </rateRule>
      <rateRule variable="E">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><apply><times/><ci>force</ci><ci>S</ci></apply><apply><minus/><apply><times/><apply><plus/><ci>epsilon_1</ci><ci>mu</ci></apply><ci>E</ci></apply></apply><apply><minus/><apply><times/><apply><power/><ci>nu</ci><cn>2</cn></apply><ci>E</ci></apply></apply></apply>
        </math>
      </rateRule>
      <rateRule variable="I">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><apply><times/><ci>epsilon_1</ci><ci>E</ci></apply><apply><minus/><apply><times/><apply><plus/><ci>gamma</ci><ci>mu</ci></apply><ci>I</ci></apply></apply></apply>
        </math>
      </rateRule>
      <rateRule variable="R">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><apply><times/><ci>gamma</ci><ci>I</ci></apply><apply><minus/><apply><times/><apply><plus/><ci>mu</ci><ci>omega</ci></apply><ci>R</ci></apply></apply><apply><times/><cn>0</cn><apply><plus/><apply><exp/><cn>1</cn></apply><apply><ln/><cn>2</cn></apply><apply><ln/><cn>3</cn></apply><apply><root/><cn>4</cn></apply><apply><sin/><cn>1</cn></apply><apply><abs/><apply><minus/><cn>1</cn></apply></apply><apply><min/><cn>1</cn><cn>2</cn></apply><apply><max/><cn>1</cn><cn>2</cn><cn>3</cn></apply></apply></apply></apply>
        </math>
      </rateRule>
    </listOfRules>
    <listOfEvents>
      <event useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><geq/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol><cn>30</cn></apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="beta_0">
            <math xmlns="http://www.w3.org/1998/Math/MathML">
              <cn>0.1</cn>
            </math>
          </eventAssignment>
          <eventAssignment variable="S">
            <math xmlns="http://www.w3.org/1998/Math/MathML">
              <apply><divide/><ci>S</ci><cn>2</cn></apply>
            </math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
