"""Lessons: their files, their formulas, the marking of answers, and the panel that teaches them."""
