"""Measurements, and the means to drive and check the product from outside. Not part of the package."""
