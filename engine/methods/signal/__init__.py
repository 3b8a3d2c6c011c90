"""Filters, gain, spectra, deconvolution and correlation."""
