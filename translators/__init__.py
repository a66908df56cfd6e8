"""Networks to models and back, and the model formats of other tools. Start with ``systems``. Not public."""
