"""Each command's flags. Nothing heavy is imported here, so that --help answers at once."""

import argparse
import csv
import re
from collections.abc import Sequence
from typing import Any, NoReturn

_PURPOSE = "Recover the distribution behind noisy measurements."

_DESCRIBE = """\
The mean, spread, quantiles and shares of the true values, each with an
interval, beside the same figure for the data as measured."""

_DENOISE = """\
Add columns that follow the distribution of the true values. They are for
describing that distribution. For the best guess at each individual, add
--individuals, or use --method tweedie."""

_EXAMPLES = """\
examples:
  distshrink describe clinic.csv --columns sbp --sigma 9 --above 140 --by sex
  distshrink describe lab.xlsx --replicates run1,run2 --below 0.3 --plot lab.png
  distshrink denoise wards.csv --columns deaths --trials cases --individuals --output out.csv
  distshrink denoise zones.csv --columns effect --se-columns se --output out.csv

A .npy file, or text without a header, has columns column1, column2 and so on.
A cell such as <0.2 or >35 is read as a limit for its row.
Limits: 5 to 5,000,000 rows, and at most 1,024 columns together."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(epilog=_EXAMPLES, formatter_class=layout, allow_abbrev=False, **options)
        self.register("action", None, _Last)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"distshrink: error: {message}\n")


class _Last(argparse.Action):
    """The last value counts, as is usual, and `replaced` lists the flags whose earlier value it displaced."""

    def __call__(
        self, parser: argparse.ArgumentParser, options: argparse.Namespace, value: Any, flag: Any = None
    ) -> None:
        given = vars(options).setdefault("given", {})
        if given.setdefault(flag, value) != value:
            if flag == "--replicates":  # neither the last alone nor all together need be what is meant
                parser.error(
                    "--replicates is given twice. List all the readings of one quantity at once, as in "
                    "--replicates a,b,c, and take several quantities one at a time"
                )
            vars(options).setdefault("replaced", []).append(flag)
        setattr(options, self.dest, value)


def repeated_flag_warnings(options: argparse.Namespace) -> list[str]:
    flags = dict.fromkeys(getattr(options, "replaced", []))
    return [f"{flag} is given more than once, and only the last counts" for flag in flags]


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print("distshrink", version("distshrink"))
        parser.exit()


def _names(text: str) -> list[str]:
    names = [name.strip() for name in next(csv.reader([text], skipinitialspace=True), [])]
    if not names or not all(names):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of names with commas between them")
    return names


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, or numbers with commas between them") from None


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _bounds(text: str) -> tuple[float | None, ...]:
    ends = [part.strip() for part in text.split(",")]
    if len(ends) != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not LOW,HIGH; leave an open end empty, as in 0,")
    return tuple(None if end.lower() in ("", "none") else _numbers(end)[0] for end in ends)


def with_negatives_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take a value such as -1,1 for a flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached and re.fullmatch(r"--[a-z-]+", attached[-1]) and re.match(r"-(\.?\d|inf)", argument):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="distshrink", description=f"{_PURPOSE}\n\ndescribe: {_DESCRIBE}\n\ndenoise: {_DENOISE}")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command")
    describe = commands.add_parser("describe", help="print estimates with their intervals", description=_DESCRIBE)
    denoise = commands.add_parser("denoise", help="add denoised columns to a table", description=_DENOISE)
    for command, add_own_flags in ((describe, _describe_flags), (denoise, _denoise_flags)):
        formats = "CSV, TSV or spaced text (may be gzipped), xlsx, xls, Parquet, Stata, SPSS, SAS or .npy"
        command.add_argument("file", metavar="FILE", help=formats)
        command.add_argument("--columns", type=_names, metavar="A,B", help="the measurements or counts")
        _noise_flags(command)
        add_own_flags(command)
        command.add_argument("--level", type=float, default=0.95, metavar="L", help="of the intervals; default: 0.95")
        command.add_argument("--seed", type=int, default=0, help="default: 0")
        _file_flags(command)
    return parser


def require_noise(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """--unit may stand alone, or name its readings with --replicates, which argparse cannot express."""
    if options.unit and options.replicates and len(options.replicates) == 1 and not options.columns:
        options.columns, options.replicates = options.replicates, None
    flags = ("sigma", "se-columns", "variance-columns", "replicates", "cv", "trials", "exposure", "poisson", "unit")
    values = {f"--{flag}": getattr(options, flag.replace("-", "_")) for flag in flags}
    given = [flag for flag, value in values.items() if value is not None and value is not False]
    if not given:
        parser.error(f"one of the arguments {' '.join(values)} is required")
    if len(given) > 1:
        parser.error(f"argument --unit: not allowed with argument {given[0]}; name the readings with --columns")
    if not options.columns and not options.replicates:
        parser.error("--columns is required, unless --replicates is given")


def _describe_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--below", action="extend", type=_numbers, default=[], metavar="T,T", help="give the share below each threshold"
    )
    add(
        "--above", action="extend", type=_numbers, default=[], metavar="T,T", help="give the share above each threshold"
    )
    add("--quantiles", action="extend", type=_numbers, metavar="P,P", help="default: 0.05,0.25,0.5,0.75,0.95")
    add("--by", metavar="COLUMN", help="describe each group, and its difference from the first")
    add("--plot", metavar="IMAGE", help="draw the recovered density and the model check: .png, .pdf or .svg")
    add("--json", action="store_true", help="print the estimates and warnings as JSON")


def _denoise_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--output", required=True, metavar="OUT", help=".csv, .xlsx or .parquet: the input, plus A_denoised")
    add("--individuals", action="store_true", help="add each row's best guess: A_mean, A_sd, A_low and A_high")
    add(
        "--below",
        action="extend",
        type=_numbers,
        default=[],
        metavar="T,T",
        help="add each row's chance of lying below T: A_below_T",
    )
    add(
        "--above",
        action="extend",
        type=_numbers,
        default=[],
        metavar="T,T",
        help="add each row's chance of lying above T: A_above_T",
    )
    add("--plot", nargs="?", const="", metavar="IMAGE", help="draw before and after (default: OUT as .png)")
    add = command.add_argument_group("the paper's maps, for additive noise").add_argument
    methods = ["auto", "identity", "tweedie", "first", "second", "series"]
    add("--method", default="auto", choices=methods, help="default: auto")
    add("--order", type=int, metavar="K", help="the number of terms, for --method series")
    add("--score", default="mixture", choices=["mixture", "network"], help="default: mixture")
    add("--device", default="cpu", help="where torch trains a network, such as cuda (default: cpu)")


def _noise_flags(command: argparse.ArgumentParser) -> None:
    noise = command.add_argument_group("the noise (give one)")
    add = noise.add_mutually_exclusive_group().add_argument
    add("--sigma", type=_numbers, metavar="S", help="its standard deviation: one, or one for each column")
    add("--se-columns", type=_names, metavar="SA,SB", help="each row's standard errors; a row with 0 stays put")
    add("--variance-columns", type=_names, metavar="VA,VB", help="the same, given as variances")
    add("--replicates", type=_names, metavar="R1,R2", help="repeated readings, gaps allowed; --columns is optional")
    add("--cv", type=float, help="the noise's sd as a fraction of the true value, such as 0.25")
    add("--trials", metavar="COLUMN", help="the column counts successes in this many trials; or one number")
    add("--exposure", metavar="COLUMN", help="the column counts events over this exposure; or one number")
    add("--poisson", action="store_true", help="the column counts events over equal exposures")
    add = noise.add_argument
    add("--unit", metavar="COLUMN", help="one reading a line: this column says which unit it is a reading of")
    add("--df", metavar="COLUMN", help="with estimated standard errors: their degrees of freedom; or one number")
    add("--error-correlations", type=_names, metavar="AB,AC,BC", help="with --se-columns: one for each pair of columns")

    add = command.add_argument_group("what else you know").add_argument
    add("--bounds", type=_bounds, metavar="LOW,HIGH", help="of the true values; leave an open end empty, as in 0,")
    add("--spike", type=float, metavar="V", help="a value that some share of the true values equals exactly")
    add(
        "--detection-limit",
        type=_number_or_name,
        metavar="L",
        help="values below L say only that; a number or a column",
    )
    add("--ceiling", type=_number_or_name, metavar="C", help="values at or above C say only that; a number or a column")
    add(
        "--covariates",
        action="extend",
        type=_names,
        metavar="A,B",
        help="numbers or categories that the true values depend on",
    )
    add(
        "--categories",
        action="extend",
        type=_names,
        metavar="A,B",
        help="covariates whose numbers are codes for categories",
    )
    add("--independent-errors", action="store_true", help="a row's precision says nothing of its true value")
    add("--kurtosis", type=_numbers, metavar="K", help="of the noise: 3 Gaussian, 6 Laplace, 1.8 uniform")

    add = command.add_argument_group("a survey's design").add_argument
    add("--weights", metavar="COLUMN", help="how much of the population each row stands for")
    add("--strata", metavar="COLUMN", help="within which clusters were drawn")
    add("--clusters", metavar="COLUMN", help="the primary sampling units")


def _file_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("when the file is ambiguous").add_argument
    add("--encoding", metavar="NAME", help="such as cp1250 or shift_jis")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--keep-totals", action="store_true", help="fit rows that look like totals or means of the others, too")
