"""Models in the formats of other tools: SBML and BioNetGen."""
