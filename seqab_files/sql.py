"""How names are compared, and the pieces of DuckDB's SQL that all readers use."""

import re
import unicodedata
from glob import escape
from pathlib import Path

_PADDING = " \t\r\n\xa0\u202f\u200b\ufeff"
# What a workbook's formula is read as if its result was never saved.
NO_SAVED_VALUE = "#FORMULA_WITH_NO_SAVED_VALUE"
# A spreadsheet's errors, as a CSV file has them in the commoner languages.
_ERRORS = f"""
    {NO_SAVED_VALUE} #N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC!
    #ERROR! #FIELD! #BLOCKED! #CONNECT! #UNKNOWN! #BUSY! #GETTING_DATA #NV #WERT! #BEZUG! #ZAHL!
    #VALEUR! #NOM? #NOMBRE! #N/D #¡DIV/0! #¡VALOR! #¡REF! #¿NOMBRE? #¡NUM! #VALOR! #NOME? #NÚM!
    #VALORE! #RIF! #N/B #DEEL/0! #WAARDE! #VERW! #NAAM? #N/D! #DZIEL/0! #ARG! #ADR! #NAZWA? #YOK
    #SAYI/0! #DEĞER! #BAŞV! #AD? #Н/Д #ДЕЛ/0! #ЗНАЧ! #ССЫЛКА! #ИМЯ?
""".split()


def composed(text: str) -> str:
    """An accent may be part of its letter, or follow it. Both are the same text."""
    return unicodedata.normalize("NFC", text)


def folded(name: str) -> str:
    return composed(name.strip(_PADDING)).lower()


def tidy_name(name: str) -> str:
    return re.sub(r"[\s\x00-\x1f]+", " ", name).strip(_PADDING)


def words_of(name: str) -> str:
    """userId, user_id and "User ID" are the same."""
    spaced = re.sub("([a-z])([A-Z])", r"\1 \2", composed(name))
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def parquet_relation(path: Path) -> str:
    return f"read_parquet({literal(escape(str(path)))}, hive_partitioning = false)"


def matches(cell: str, pattern: str) -> str:
    return f"regexp_full_match({cell}, {literal(pattern)})"


def replaced(cell: str, pattern: str, by: str = "") -> str:
    return f"regexp_replace({cell}, {literal(pattern)}, {literal(by)}, 'g')"


def written(cell: str) -> str:
    """NULL for the words that programs write where they have no value."""
    words = "'na', 'n/a', 'null', 'nan', '<na>', '\\n', '-'"
    return f"(case when strlen({cell}) > 4 or lower({cell}) not in ({words}) then {cell} end)"


def is_error(cell: str) -> str:
    """One text is searched, since DuckDB would join every row to a list."""
    is_listed = f"contains('|{'|'.join(_ERRORS)}|', '|' || upper({cell}) || '|')"
    return f"(case when starts_with({cell}, '#') then {is_listed} else false end)"


def known(cell: str) -> str:
    """NULL for a spreadsheet's errors too, which name nothing and show no convention."""
    return f"(case when not {is_error(cell)} then {written(cell)} end)"


def trimmed(cell: str) -> str:
    """With its accents composed. That and trimming are slow, and few cells need them."""
    as_text, codes = f"cast({cell} as varchar)", tuple(map(ord, _PADDING))
    is_padded = f"unicode({as_text}) in {codes} or unicode(right({as_text}, 1)) in {codes}"
    # DuckDB 1.4 turns `<> ''` on a time with a zone into a comparison with NULL.
    return f"""case
        when {is_padded} then nullif(nfc_normalize(trim({as_text}, {literal(_PADDING)})), '')
        when strlen({as_text}) > length({as_text}) then nfc_normalize({as_text})
        when strlen({as_text}) > 0 then {as_text}
    end"""
