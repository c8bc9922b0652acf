"""Seeded simulated economies, for the studies that the bundled sample cannot feed."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.data.dataset import Dataset, open_dataset


def simulated_dataset(tables: Mapping[str, pd.DataFrame]) -> Dataset:
    """Tables as a dataset that marks every result made from it as simulated."""
    return open_dataset(tables, label="a simulated economy", simulated=True)
