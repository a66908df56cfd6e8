"""ODE models, and what every other package builds on. Start with ``model``. Not public."""
