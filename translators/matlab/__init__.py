"""Models as MATLAB functions, which Octave runs too. They are only written: see ``writer``."""
