"""The science, on plain arrays. Nothing here knows of stages, views, findings or files."""
