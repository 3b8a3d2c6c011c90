"""Verdicts on records and stations, and the board that shows them."""
