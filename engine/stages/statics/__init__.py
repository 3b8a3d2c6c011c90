"""Static corrections: the stations that they belong to, and how they are read, applied and shown."""
