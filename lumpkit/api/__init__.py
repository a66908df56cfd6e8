"""One public function per job, each with the frozen result that it returns."""
