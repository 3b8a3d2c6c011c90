"""Views drawn as character grids and as figures."""
