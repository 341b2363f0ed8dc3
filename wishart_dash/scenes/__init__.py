"""Images of Hermitian matrices: reading, checking, cropping and multilooking them."""
