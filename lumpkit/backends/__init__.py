"""The numerical work of each job, in a folder of its name. Floats appear here and nowhere else."""
