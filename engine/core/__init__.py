"""What every other part stands on: traces, tables, views, findings and the stage model."""
