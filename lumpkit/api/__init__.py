"""One public function for each job, with the result that it returns. Start with ``reduction``."""
