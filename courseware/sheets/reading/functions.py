"""The functions that spreadsheet programs have, and what each does with a range."""

from functools import cache

__all__: list[str] = []


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Each argument is one value. Given a range, these take its cell in the formula's row or, in an array, each in turn.
ELEMENTWISE = _names("""
    ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH CEILING CHOOSE COLUMN COS COSH COT COTH CSC CSCH DATE DAY DAYS DEGREES
    ERF ERF.PRECISE ERFC ERFC.PRECISE EXP FACT FALSE FLOOR GAUSS IF IFERROR IFNA IFS INT ISBLANK ISERR ISERROR ISEVEN
    ISNA ISNUMBER ISODD ISTEXT LN LOG LOG10 MOD MONTH N NA NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV
    NORMSDIST NORMSINV NOT PHI PI POWER QUOTIENT RADIANS ROUND ROUNDDOWN ROUNDUP ROW SECH SIGN SIN SINH SQRT SQRTPI
    STANDARDIZE SWITCH TAN TANH TRUE TRUNC VALUE YEAR
""")
# These hand on one of their later arguments as it is, so that may be a range.
CHOOSERS = _names("IF CHOOSE")
_SUMMARIES = _names("""
    AND AVEDEV AVERAGE AVERAGEA CONCAT COUNT COUNTA COUNTBLANK DEVSQ GEOMEAN HARMEAN MAX MAXA MEDIAN MIN MINA OR
    PRODUCT STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP XOR
""")
_RANKS = _names("""
    LARGE SMALL PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK QUARTILE QUARTILE.EXC QUARTILE.INC TRIMMEAN
""")
_ALL = range(255)
# The arguments that may be a range. Arithmetic there is on one value, unless the formula is an array.
RANGE_ARGUMENTS: dict[str, range | frozenset[int]] = {
    **dict.fromkeys(_SUMMARIES, _ALL),
    **dict.fromkeys([*_RANKS, "INDEX", "OFFSET", "COUNTIF"], range(1)),
    **dict.fromkeys(["MATCH", "XMATCH", "VLOOKUP", "HLOOKUP", "RANK", "RANK.EQ"], range(1, 2)),
    **dict.fromkeys(["LOOKUP", "XLOOKUP"], range(1, 3)),
    **dict.fromkeys(["SUMIF", "AVERAGEIF"], range(0, 3, 2)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], frozenset({0, *_ALL[1::2]})),
    "COUNTIFS": _ALL[::2],
    "SUBTOTAL": _ALL[1:],
}
# In these, arithmetic on a range always gives an array, as it does in every function that is not listed above.
ALWAYS_ARRAYS = _names("INDEX LOOKUP XLOOKUP XMATCH")
GIVES_ARRAYS = _names("""
    BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROWTH HSTACK INDIRECT LINEST LOGEST MAKEARRAY MAP
    MINVERSE MMULT MUNIT REDUCE SCAN SEQUENCE SORT SORTBY TAKE TOCOL TOROW TRANSPOSE TREND TRIMRANGE UNIQUE VSTACK
    WRAPCOLS WRAPROWS
""")
# These reach cells that their text does not mention.
ROAMING = _names("INDIRECT OFFSET")
# These reach outside the workbook, so no engine is given them.
OUTSIDE = _names("""
    CALL CELL COPILOT DDE GOOGLEFINANCE HYPERLINK IMAGE IMPORTDATA IMPORTFEED IMPORTHTML IMPORTRANGE IMPORTXML INFO PY
    REGISTER.ID RTD STOCKHISTORY WEBSERVICE
""")
# Google Sheets has these names for what Excel writes otherwise.
GOOGLE_SPELLINGS = {
    "POW": "POWER(_1,_2)",
    "ADD": "(_1+_2)",
    "MINUS": "(_1-_2)",
    "MULTIPLY": "(_1*_2)",
    "DIVIDE": "(_1/_2)",
    "UMINUS": "(-_1)",
    "UPLUS": "(_1)",
    "UNARY_PERCENT": "(_1/100)",
    "EQ": "(_1=_2)",
    "NE": "(_1<>_2)",
    "GT": "(_1>_2)",
    "GTE": "(_1>=_2)",
    "LT": "(_1<_2)",
    "LTE": "(_1<=_2)",
    "TO_PERCENT": "(_1)",
    "TO_PURE_NUMBER": "(_1)",
    "ISBETWEEN": "((_1>=_2)*(_1<=_3)=1)",
    "AVERAGE.WEIGHTED": "(SUMPRODUCT(_1,_2)/SUM(_2))",
}
# Excel saves what it gained after 2007 with a prefix, which tells that it is real. Other programs may not.
_OTHERS = _names("""
    ACOT ACOTH AGGREGATE ARABIC ARRAYFORMULA ARRAY_CONSTRAIN ASC BASE BETA.DIST BETA.INV BINOM.DIST BINOM.DIST.RANGE
    BINOM.INV BITAND BITLSHIFT BITOR BITRSHIFT BITXOR CEILING.MATH CEILING.PRECISE CHISQ.DIST CHISQ.DIST.RT CHISQ.INV
    CHISQ.INV.RT CHISQ.TEST COMBINA CONFIDENCE.NORM CONFIDENCE.T COUNTUNIQUE COUNTUNIQUEIFS COVARIANCE.P COVARIANCE.S
    CURRENT DATEDIF DECIMAL EPOCHTODATE EXPON.DIST F.DIST F.DIST.RT F.INV F.INV.RT F.TEST FLATTEN FLOOR.MATH
    FLOOR.PRECISE FORECAST.LINEAR FORMULA FORMULATEXT GAMMA GAMMA.DIST GAMMA.INV GAMMALN.PRECISE HYPGEOM.DIST ISDATE
    ISFORMULA ISOMITTED ISOWEEKNUM JOIN LAMBDA LET LOGNORM.DIST LOGNORM.INV MARGINOFERROR MODE.MULT MODE.SNGL
    NEGBINOM.DIST NUMBERVALUE PDURATION PERCENTOF PERCENTRANK.EXC PERCENTRANK.INC PERMUTATIONA POISSON.DIST QUERY
    RANDARRAY RANK.AVG RAWSUBTRACT REGEXEXTRACT REGEXMATCH REGEXREPLACE ROUNDSIG RRI SEC SHEET SHEETS SINGLE SKEW.P
    SORTN SPARKLINE SPLIT STYLE T.DIST T.DIST.2T T.DIST.RT T.INV T.INV.2T T.TEST TEXTAFTER TEXTBEFORE TEXTJOIN
    TEXTSPLIT TO_DATE TO_DOLLARS TO_TEXT UNICHAR UNICODE WEIBULL.DIST Z.TEST
""")
_LISTED = frozenset().union(ELEMENTWISE, RANGE_ARGUMENTS, GIVES_ARRAYS, OUTSIDE, GOOGLE_SPELLINGS, _OTHERS)


def plain_name(opening: str) -> str:
    """
    >>> plain_name("_xlfn._xlws.sort("), plain_name("(")
    ('SORT', '')
    """
    return opening.upper().removeprefix("_XLFN.").removeprefix("_XLWS.").rstrip("(")


@cache
def all_functions() -> frozenset[str]:
    from openpyxl.utils.formulas import FORMULAE

    return _LISTED | FORMULAE


def is_function(opening: str) -> bool:
    """Whether some spreadsheet program has it.

    >>> [is_function(each) for each in ("sumxmy2(", "_xlfn.PIVOTBY(", "POW(", "MAXIMUM(")]
    [True, True, True, False]
    """
    name = plain_name(opening)
    return name in _LISTED or opening.lower().startswith(("_xlfn.", "_xll.")) or name in all_functions()
