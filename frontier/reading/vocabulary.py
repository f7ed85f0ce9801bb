"""Words that files use in the main European languages, as patterns over `words`."""

import re
import unicodedata
from functools import lru_cache

LONGITUDE = (
    "lon|long|lng|longitud(e|ine|o)?|longitudes|la?e?ngengrad|lae?nge|lengtegraad|dlugosc|delka"
    "|langdegrad|lengdegrad|laengdegrad|pituusaste|hosszusag|долгота"
    "|(intpt|cent|centroid|geo|gps|dec)(lon|long|longitude)|[经經経]度|경도|ลองจิจูด|boylam"
)
LATITUDE = (
    "lat|latitud(e|ine|o)?|latitudes|breitengrad|breite|breedtegraad|szerokosc|sirka|breddegrad|breddgrad"
    "|leveysaste|szelesseg|широта|(intpt|cent|centroid|geo|gps|dec)(lat|latitude)"
    "|[纬緯]度|위도|ละติจูด|enlem"
)
_AXIS = r"(?:koord\w*|coord?\w*|utm|lv)\b"
X = r"x|xcoo?r\w*|(coord|koord|utm|pos|point|centroid)x|xutm|eastings?|east|ost|ostwert|rechtswert|este|^e$"
X += f"|^e(?= {_AXIS})|(?<=koord )e|(?<=coord )e|gkode"
Y = r"y|ycoo?r\w*|(coord|koord|utm|pos|point|centroid)y|yutm|northings?|north|nord(wert)?|hochwert|norte|^n$"
Y += f"|^n(?= {_AXIS})|(?<=koord )n|(?<=coord )n|gkodn"

WEIGHT = "weights?|wt|wgt|demand[ae]?|gewicht(ung)?|bedarf|nachfrage|poids|pesos?|domanda|waga|vikt|вес"
POPULATION = (
    r"(tot|total)?pop(ulation|ulacao|ulatie|olazione|n|est|estimate|tot|total|max|min)?|pob|poblacion?"
    r"|pmun|ptot|\w*einwohner(zahl)?|ewz?|\w*bevoe?lkerung(sstand|szahl)?|inhabitants|residents?|residenti"
    r"|people|persons|personen|h?abitant(s|es|i)|inwoners|inwonertal|bevolking|ludnosci?|mieszkanc(y|ow)"
    r"|obyvatel\w*|befolkning|folkmangd|invanare|indbyggere|innbyggere|folketall?|vakiluku|nepesseg"
    r"|население|pobtot(al)?|^tot p|b?btot|personas|moradores|nufus|πληθυσμοσ"
    r"|\w*人口\w*|\w*인구\w*|\w*ประชากร"
)
OTHER_COUNT = (
    "households|haushalte|menages|hogares|famiglie|dwellings|customers|tonnes|tons|tonnage|waste|^w$"
)
WHOLE = "total[et]?|tot|totaal|insgesamt|gesamt|ogolem|all|max|muni|municipale?"
SEX_OR_AGE = (
    "males?|females?|men|women|fem|mas|masc|mae?nnlich|weiblich|hombres|mujeres|hommes|femmes|maschi|femmine"
    "|under|over|aged?|child(ren)?|kids|kinder|youth|elderly|seniors?|plus"
)
PART = f"min|capital|urban|rural|other|state|county|{SEX_OR_AGE}"
LARGER_AREA = r"metro\w*|agglo\w*|region\w*|prov\w*|district|country|national|kreis|dep\w*|day\w*|proj\w*"
CODE = (
    r"(geo|gis|obj|object|f|o|u|uu|gu)?ids?|ident\w*|cod|code|codigo|codice|kod|key|fips|zip|plz|ags|ars|ine"
    r"|insee|\w*schlue?ssel|index"
)
AREA_CODE = r"\w*fp|\w*code|tract(ce)?|block|blkgrp(ce)?|state|county|zcta|postal|cp|nr|no|lau|nuts|osm|ref"
NOT_A_COUNT = (
    r"pct|percent\w*|prozent|share|anteil|rate|ratio|dens\w*|\w*dichte|km|qkm|sqkm|sqmi|per|je|rank|rang|class"
    r"|category|type|change|growth|area|flae?che|date|moe|year$|\w*密度"
)

NAME = (
    r"\w*name|names|namelsad|nom|nombre|nome|naam|\w+naam|nazwa|nazev|namn|navn|nimi|nev|название|libelle"
    r"|label|ονομα|\w*名[称稱]?|이름|\w*명|ชื่อ"
)
PLACE = (
    "town|city|place|village|community|settlement|municipality|locality|site|facility|school|ort|stadt"
    "|gemeinde|gen|bezeichnung|commune|ville|municipio|localidad|ciudad|poblacion|comune|citta"
    "|denominazione|gemeente|plaats|gmina|miejscowosc|miasto|obec|kommune?|kunta|город|county|district"
)
TIME = "year|yr|jahr|annee|an|ano|anno|rok|jaar|ar|vuosi|год|date|datum|stichtag|time( period)?|periode?"
STATUS = r"\w*status|stat|statut|estatus|state|etat|estado|stato|zustand|situacao|situacion|stan|operat\w+"
OPEN = "open|active|aktiv|actif|activo|operating|operational|in use|in operation|in betrieb"

# Patterns over whole cells.
CLOSED = (
    "closed?|closure|inactive|shut|decommissioned|abandoned|disused|retired|demolished|capped|historic(?:al)?"
    "|former|ceased|expired|revoked|surrendered|cancell?ed|planned|proposed|under construction"
    "|(?:not|non)[ -]?(?:operating|operational|active|in use|in operation)|out of service"
    "|geschlossen|stillgelegt|stilllegung|nachsorge|inaktiv|geplant|außer betrieb|ferm[ée]e?|inacti[fv][oa]?"
    "|à l'arrêt|cerrad[oa]|clausurad[oa]|sellad[oa]|chius[oa]|dismess[oa]|gesloten|encerrad[oa]|fechad[oa]"
    "|zamknięt[eay]|nieczynn[eay]|nedlagd|nedlagt|uzavřen[aáoý]"
)
TOTAL_GROUP = (
    r"t|all|both|both sexes|all ages|persons|total[et]?|totaal|insgesamt|gesamt|ensemble|ogółem|celkem"
)
MISSING = r"|[-–—.…:?]+|na|n/a|n\.a\.|#n/a|nan|null|none"
TOTAL = (
    r"(grand |sub-?)?totals?:?|(total[et]|totaal|sum|summe|suma|summa|gesamt|gesamtsumme|insgesamt|zusammen"
    r"|ensemble|razem|ogółem|celkem|итого|всего):?"
)
REMARK = r"(#\s|\*|©|\d\) |(sources?|notes?|quelle|fuente|fonte|bron|total)\b).*"
NO_POSITION = rf"{MISSING}|{TOTAL}|{REMARK}|[^0-9(]{{5}}[^(]* [^(]*"  # the last is a footnote
UNIT = r"[\[(].*[\])]|°.?|(in |decimal )?(deg(rees?|rés)?|grad(os)?|dd|k?m|mi|ft|feet|met(er|re)s?|units?)"
UNIT += r"|float\d*|double|real|numeric|number|decimal|degrees_(east|north)"
YES = r"1|1\.0|y|yes|t|true|x|j|ja|wahr|oui|vrai|s|s[iíì]|sim|verdadero|vero|tak|ano|да|protected"
NO = r"|0|0\.0|-|n|no|f|false|nein|falsch|non|faux|n[aã]o|falso|nee|nej|nei|nie|ne|нет|unprotected"

_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "%": " pct "})


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The words and numbers of a header, in lower case and without accents: "TotPop90" is tot, pop, 90."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return tuple(re.findall(r"[^\W\d_]+|\d+", _unaccented(spaced.casefold().translate(_LETTERS))))


@lru_cache(maxsize=4096)
def _unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return unicodedata.normalize("NFC", "".join(c for c in letters if unicodedata.category(c) != "Mn"))


def other_words(header: str, pattern: str) -> tuple[str, ...] | None:
    """What a header says besides the pattern, or None if it has no word of the pattern.

    The pattern may tie a word to the header's start or end with ^ and $. Units in brackets are ignored.
    """
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header)
    for text in dict.fromkeys([bare, header, header.lower()]):
        rest, found = re.subn(rf"\b(?:{_unaccented(pattern)})\b", "", " ".join(words(text)))
        if found:
            return tuple(rest.split())
    return None


def mentions(header: str, pattern: str) -> bool:
    return other_words(header, pattern) is not None
