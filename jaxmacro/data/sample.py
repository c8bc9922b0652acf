"""The real data that ship with the package: annual GDP from Penn World Table 9.1."""

from pathlib import Path

from jaxmacro.data.dataset import Dataset, open_dataset

SAMPLE_NOTICE = (
    "This run uses the bundled annual sample, 1995-2017, not the paper's quarterly data. For "
    "those, add '--data latest', or a folder from 'jaxmacro data pull'. Source: Penn World Table "
    "9.1 (Feenstra, Inklaar and Timmer 2015), CC BY 4.0."
)


def annual_sample() -> Dataset:
    folder = Path(__file__).parent / "bundled"
    files = {name: folder / f"{name}.csv" for name in ("gdp", "gdp_world")}
    return open_dataset(files, label="the bundled annual sample")
