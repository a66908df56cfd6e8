"""Running ERODE's scripts. Start with ``plan``, which checks the commands before any of them runs."""
