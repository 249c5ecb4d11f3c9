"""What people call their columns and arms. Each pattern is for a whole name, after `words_of`."""

import re

from seqab_files.sql import words_of


def _has_word(words: str) -> str:
    return rf".*\b({words})\b.*"


ARM = (
    "(a ?b |test |exp |experiment |treatment |assigned |user |campaign )*"
    "(arm|variant|variation|variante|group|gruppe|groupe|grupo|version|treatment|bucket|condition"
    "|cell|branch|assignment)( id| name| key)?"
)
_OF_A_TEST = (
    "a ?b|test(ing|owa)?|teste|prueba|exp|e(x|ks)p[eé]r[iy]ment(al|ale|s|ation|u|alna)?"
    "|treat(ment|ed)?|study|trial|split|rollout|intervention|random(i[sz](ed|ation))?"
    "|assign(ed|ment)|allocat(ed|ion)|exposure|feature|flag|versuchs|sperimentale|deney"
)
_ARM_NOUN = (
    "arm|varianta?|variation|variante|wariant|varyant|group|gruppe|groupe|grupo|gruppo|grupa|groep"
    "|grupp?|grubu|version|versión|treatment|tratamiento|traitement|bucket|condition|cell|branch"
    "|assignment|allocation|группа|вариант"
)
# Less usual names, which count only where the usual ones do not settle it.
OTHER_ARM = (
    f"(({_OF_A_TEST}) ?)*({_ARM_NOUN})( (de |di |d )?({_OF_A_TEST}))*( ?(id|name|key|label|code))?"
    f"|(({_OF_A_TEST}) ?)+(cohort|segment|split)|a ?b( ?test)?|split|treated|is treat(ed|ment)"
)
CONTROL = _has_word("control|ctrl|baseline|original|holdout")
OTHER_CONTROL = _has_word(
    "contr[ôo]le|controllo|témoin|kontroll?(e|a|n[aíyá]|gruppe?)?|contro(l|le) ?(group|groep)"
    r"|контроль\w*"
)
ARM_LABEL = "((group|variant|version|arm) )?[a-z]|(group|variant|version|arm|v) ?[0-9]+"

UNIT = (
    "(unit|user|visitor|customer|player|device|client|account|member|anonymous|subject|participant"
    "|person|cookie|session)( pseudo)? ?(id|key|uuid)?|id|uid|uuid"
)
ID = "(.* )?(id|key|uuid|index|nr|no|unnamed.*)"
EXPERIMENT = "experiment( id| name| key)?|(test|exp) (id|name|key)"

TIME = _has_word("time|timestamp|ts|date|datetime|datum|day|at|epoch")
EXPOSURE_TIME = r"(first )?(expos|assign|enrol|enter)\w*( at| time| date| on)?|timestamp"
# These may be times, if their values agree.
DAY_OF_SOMETHING = _has_word(
    r"on|since|when|dt|joined|signup|signed|created|registered|registration|start(ed)?|seen|enrolled"
    r"|exposed|assigned|entered|installed|\w*date|\w*datum|timestamp|fecha|data|jour|tag|tarih|дата"
)
# A number under such a name says when, and not how many.
PERIOD = (
    "(test |experiment |calendar |iso )?(date|day|week|month|year|hour|period|weekday|tag|woche|kw"
    "|monat|jour|semaine|mois|d[ií]a|semana|mes|dzień|tydzień)"
    "( (of|in) .*| number| num| no| nr| index)?"
)
PERIOD_LABEL = (
    r"(day|d|week|wk|w|cw|kw|woche|tag|jour|semaine|d[ií]a|semana|month|period|q) ?\d+"
    r"|\d{4} [wq]?\d\d?"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]*( \d+)?"
)

# Nearly always many units.
PEOPLE = _has_word(
    "visitors|users|uniques|uv|people|persons|participants|subjects|patients|respondents|players"
    "|customers|members|subscribers|recipients|exposures|exposed|assigned|enrolled|traffic|audience"
    "|sample|samples|population|denominator|besucher|nutzer|benutzer|teilnehmer|kunden|visiteurs"
    "|utilisateurs|visitantes|usuarios|usuários|utenti|visitatori|bezoekers|gebruikers|użytkownicy"
    "|посетители|пользователи|(user|visitor|unit|customer) (count|cnt|total)"
)
# Many units in a file of totals, but what one unit did in other files.
TALLY = _has_word(
    "n|units|count|cnt|total|size|trials|sessions|visits|views|pageviews|impressions|reach|sent"
    "|delivered|installs|accounts|devices|leads|anzahl|besuche|sitzungen|visites|visitas|sesiones"
)
RUNNING = _has_word(
    r"cum|cume|cuml|cumsum|cumul\w*|accumul\w*|running|so far|to date|[ymq]td|kum|kumul\w*"
    r"|acumul\w*|skumul\w*|narastająco"
)
AMOUNT = _has_word(
    "revenue|sales|spend|spent|price|amount|value|cost|income|salary|balance|profit|gmv|ltv|cents"
    "|usd|eur|score|points|steps|bytes|ms|seconds|duration|latency|distance|clicks|conversions"
    "|orders|purchases|lines|minutes|hours|umsatz|betrag|preis"
)
CODE = (
    "(.* )?(pin|code|ip|ipv4|ipaddress|phone|telephone|telefon|tel|msisdn|fax|card|pan|iban|ssn"
    "|imei|isbn|ean|sku|barcode"
    "|(card|cc|account|phone|mobile|loyalty|member|membership|order"
    "|invoice|ticket|customer|serial|tracking) ?(number|num|no|nr))( address| addr| [0-9])?"
)
POSTCODE = (
    "(.* )?(zip ?(code|5)?|post(al)? ?code|postal|plz|postleitzahl|c[oó]d(e|igo) postal"
    "|kod pocztowy|posta kodu|pin ?code)|cep|cap|cp"
)
COORDINATE = "(.* )?(lat|latitude|lon|lng|long|longitude)"

EVENT_KIND = "event( name| type)?|action"
EVENT_NAME = "event( name| type)?|name|type|action|metric( name)?"
EVENT_VALUE = "(event )?(value|amount|revenue|price|total)"


def is_a(name: str, *patterns: str) -> bool:
    return any(re.fullmatch(pattern, words_of(name)) for pattern in patterns)


def is_count(name: str) -> bool:
    return is_a(name, PEOPLE, TALLY)
