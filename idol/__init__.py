"""ODE models, and the numbers, arrays and files that every other package builds on. Not public."""
