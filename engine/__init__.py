"""seisdeck's Python API."""
