"""What every stage with traces shares: their intake, their views, and advice on the order of stages."""
