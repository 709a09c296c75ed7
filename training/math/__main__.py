"""Train the formula reader, and export it."""

import argparse
import gc
import sys
from pathlib import Path

from inkd import models
from training.corpora import records
from training.math.course import Course
from training.math.derived import derived
from training.math.export import export, resume_shipped
from training.math.fit import fit
from training.math.inkml import samples_in
from training.math.language import count_language
from training.math.library import Library, sources
from training.math.samples import Glyphs, sample_of


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.math", description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of the public corpora")
    parser.add_argument("--inkml", type=Path, help="a folder of labelled formulas in InkML")
    parser.add_argument("--checkpoint", type=Path, required=True, help="resumed if it exists")
    parser.add_argument("--from-shipped", action="store_true", help="refine the shipped weights")
    parser.add_argument("--minutes", type=float, default=115)
    parser.add_argument("--out", type=Path, default=Path(models.__file__).parent)
    args = parser.parse_args()
    if args.minutes <= 0:
        parser.error("--minutes must be positive")

    real = list(filter(None, map(sample_of, records(args.data, "math-train")))) if args.data else []
    for path, sample in samples_in(args.inkml) if args.inkml else ():
        if isinstance(sample, str):
            print(f"{path}: skipped: {sample}", file=sys.stderr)
        else:
            real.append(sample)
    if not real:
        parser.error("there is no formula to learn from; give --data or --inkml")
    print(f"{len(real)} handwritten formulas")

    args.out.mkdir(parents=True, exist_ok=True)
    if args.from_shipped and not args.checkpoint.exists():
        resume_shipped(args.checkpoint)
    if args.data:
        count_language((row for _, row in sources(args.data)), real, args.out)
    library = Library(args.data) if args.data else None
    glyphs = Glyphs.gather(args.data, real)
    if args.data:
        glyphs.shelve(derived(glyphs))
    course = Course(real, glyphs, library)
    gc.freeze()  # or each collection would walk all the samples
    fit(course, args.checkpoint, args.minutes)
    export(args.checkpoint, args.out)


if __name__ == "__main__":
    main()
