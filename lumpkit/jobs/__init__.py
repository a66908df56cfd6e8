"""The work behind each public function, on internal types. Start with ``reduction``."""
