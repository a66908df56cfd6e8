"""The linear algebra of lumpings: exact ``forms``, found modulo primes. Start with ``search``."""
