"""Special functions, small Hermitian algebra and quadrature. No statistics."""
