"""Words for months and quarters in the main languages of the EU, as `folded` writes them."""

# ruff: noqa: RUF001
import re
import unicodedata

# English, German, French, Italian, Spanish, Dutch, Portuguese, Polish, Romanian, Czech, Swedish,
# Danish, Finnish, Hungarian and Greek.
_MONTH_NAMES = (
    "jan january januar janner jaenner janvier janv gennaio gen enero ene januari janeiro styczen "
    "sty ianuarie ian leden tammikuu ιανουαριοσ",
    "feb february februar feber fevrier fevr fev febbraio febrero februari fevereiro luty lut "
    "februarie unor helmikuu φεβρουαριοσ",
    "mar march marz maerz mrz mars marzo maart mrt marco marzec martie brezen marts maaliskuu "
    "marcius μαρτιοσ",
    "apr april avril avr aprile abril abr kwiecien kwi aprilie duben huhtikuu aprilis απριλιοσ",
    "may mai maggio mag mayo mei maio maj kveten toukokuu majus μαιοσ",
    "jun june juni juin giugno giu junio junho czerwiec cze iunie iun cerven kesakuu junius "
    "ιουνιοσ",
    "jul july juli juillet juil luglio lug julio julho lipiec lip iulie iul cervenec heinakuu "
    "julius ιουλιοσ",
    "aug august aout agosto ago augustus sierpien sie srpen augusti elokuu augusztus αυγουστοσ",
    "sep september sept septembre settembre set septiembre setembro wrzesien wrz septembrie zari "
    "syyskuu szeptember σεπτεμβριοσ",
    "oct october oktober okt octobre ottobre ott octubre outubro out pazdziernik paz octombrie "
    "rijen lokakuu οκτωβριοσ",
    "nov november novembre noviembre novembro listopad lis noiembrie marraskuu νοεμβριοσ",
    "dec december dezember dez decembre dicembre dic diciembre dezembro grudzien gru decembrie "
    "prosinec joulukuu δεκεμβριοσ",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_NUMERALS = "i ii iii iv v vi vii viii ix x xi xii"
ROMAN = {name: number for number, name in enumerate(_NUMERALS.split(), 1)}
QUARTER = (
    "q|qtr|quarter|quart|quartal|vj|vierteljahr|t|tr|trim|trimestre|trimestrul|k|kw|kwartaal|"
    "kwartał|kv|kvartal|kvartalet|ctvrtleti|neljannes|vuosineljannes|negyedev|τριμηνο"
)


def folded(text: str) -> str:
    """In lower case, without accents, and with plain spaces and hyphens."""
    text = " ".join(text.casefold().split())
    if text.isascii():
        return text
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.sub(r"[\u2010-\u2015\u2212]", "-", text)
