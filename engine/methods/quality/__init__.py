"""Field quality control: measuring records cheaply, and judging them beside each other."""
