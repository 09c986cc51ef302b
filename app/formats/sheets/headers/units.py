"""The units that a header can name: of time, and the dimensions of a load."""

from app.schema.durations import SECONDS_IN

SECONDS_PER = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "days": 86400}
_TIME_UNITS = {
    **{
        word.lower(): unit
        for word, seconds in SECONDS_IN.items()
        for unit, size in SECONDS_PER.items()
        if size == seconds
    },
    **{"minuten": "min", "sekunden": "s", "stunden": "h", "std": "h"},
    **{"hhmm": "h:mm", "hmm": "h:mm", "mmss": "m:ss", "hhmmss": "h:mm:ss", "hmmss": "h:mm:ss"},
    **{"mss": "m:ss", "utc": "UTC", "gmt": "UTC"},
}

# For each measure: its other names, then each unit with its own
_MEASURES = {
    "weight": [
        "mass gewicht poids peso",
        "kg kgs kilo kilos kilograms",
        "g grams",
        "t tons tonnes",
        "lb lbs pounds",
    ],
    "volume": ["cube vol volumen", "m3 cbm", "l litres liters", "ft3 cuft", "gal gallons"],
    "pieces": ["quantity qty pcs items units parcels packages colli colis menge quantite"],
    "pallets": ["pallet paletten palettes"],
    "boxes": ["box cartons"],
    "crates": ["crate"],
    "seats": ["passengers"],
}
_DIMENSIONS = {
    word: (measure, measure if kind == 0 else words.split()[0])
    for measure, kinds in _MEASURES.items()
    for kind, words in enumerate(kinds)
    for word in [measure] * (kind == 0) + words.split()
}


def time_unit(word: str) -> str | None:
    """From a folded word."""
    return _TIME_UNITS.get(word)


def known_dimension(word: str) -> str | None:
    """Its usual spelling, from a folded word."""
    return _DIMENSIONS[word][1] if word in _DIMENSIONS else None


def measure_of(dimension: str) -> str:
    """`weight`, for `kg` and for `lb`."""
    return _DIMENSIONS[dimension][0] if dimension in _DIMENSIONS else dimension
