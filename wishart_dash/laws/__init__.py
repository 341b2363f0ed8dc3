"""Distributions and their samplers."""
