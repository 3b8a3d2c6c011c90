"""Signal processing that the survey kinds share."""
