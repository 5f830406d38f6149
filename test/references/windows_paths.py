"""Answers of ntpath for pairs of paths on standard input, under pathsum's names."""
import json
import ntpath
import sys

json.dump(
    [
        {
            "clean": ntpath.normpath(a),
            "drive": ntpath.splitdrive(a)[0],
            "cleanJoin": ntpath.normpath(ntpath.join(a, b)),
            "equals": ntpath.normcase(a) == ntpath.normcase(b),
        }
        for a, b in json.load(sys.stdin)
    ],
    sys.stdout,
)
