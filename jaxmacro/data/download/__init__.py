"""Fill a data folder from the publishers' open services."""
