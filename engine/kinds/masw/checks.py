"""What is doubtful in a spread, and in its dispersion curve."""
