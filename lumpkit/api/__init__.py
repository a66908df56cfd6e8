"""One file for each public function, named after it. Each checks and wraps the work of ``jobs``."""
