"""Charts as data, and the page and figures that are drawn from them. Nothing here knows a study."""
