"""Rebuild the bundled annual GDP sample from Penn World Table 9.1.

apt-get download r-cran-pwt9 && dpkg-deb -x r-cran-pwt9_*.deb pwt
pip install rdata
python data/build_sample.py pwt/usr/lib/R/site-library/pwt9
"""

import argparse
import gzip
import lzma
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
import pycountry
import rdata

from jaxmacro.data.countries import EURO_AREA_19, REST_OF_WORLD

TARGET = Path(__file__).parents[1] / "jaxmacro/data/bundled"
YEARS = range(1995, 2018)


def read_lazy_data(package: Path, name: str) -> pd.DataFrame:
    """One object of an installed R package: an index, and compressed records behind it."""
    with warnings.catch_warnings(action="ignore"):
        index = _unserialise(gzip.decompress((package / "data/Rdata.rdx").read_bytes()))
        offset, length = map(int, index["variables"][name])
        record = (package / "data/Rdata.rdb").read_bytes()[offset : offset + length]
        inflater = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA2}])
        return _unserialise(inflater.decompress(record[5:]))  # after the size and a type byte


def _unserialise(content: bytes) -> Any:
    return rdata.conversion.convert(rdata.parser.parse_data(content, extension=".rds"))


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the bundled annual GDP sample.")
    parser.add_argument("package", type=Path, help="the folder of the R package pwt9")
    table = read_lazy_data(parser.parse_args().package, "pwt9.1")
    gdp = table.pivot(index="year", columns="isocode", values="rgdpna").loc[YEARS]
    for name, codes in {"gdp": EURO_AREA_19, "gdp_world": (*REST_OF_WORLD, "HK")}.items():
        columns = {code: gdp[pycountry.countries.get(alpha_2=code).alpha_3] for code in codes}
        sample = pd.DataFrame(columns).rename_axis("period")
        sample.to_csv(TARGET / f"{name}.csv", float_format="%.7g")


if __name__ == "__main__":
    main()
