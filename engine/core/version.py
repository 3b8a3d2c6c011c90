"""The release number, printed on every report."""

VERSION = "0.1.0"
