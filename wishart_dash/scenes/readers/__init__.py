"""Finding scenes in the layers of any format."""
