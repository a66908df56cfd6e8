"""Running ERODE's scripts: reading their commands, checking them, and executing them."""
