"""Redraw the README's figure, from the bundled annual sample."""

from pathlib import Path

import jaxmacro as jm

jm.studies.oca().plot("index_bands").savefig(Path(__file__).with_name("index.png"), dpi=110)
