"""What is done with the laws: bias, detection, fits and their tests."""
