"""What the readers and writers of SBML and BioNetGen share. Start with ``inlining``."""
