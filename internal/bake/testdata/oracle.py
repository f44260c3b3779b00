"""Runs cnx-easybake's command once for each line of input, in one process.

A line names the recipe, the input and the output, with tabs between them.
The answer is one line: "ok", or the exception.
"""
import logging
import sys

from cnxeasybake.scripts.main import main

logging.disable(logging.CRITICAL)
for line in sys.stdin:
    try:
        main(["--use-repeatable-ids", *line.rstrip("\n").split("\t")])
        print("ok", flush=True)
    except Exception as error:
        print(ascii(error), flush=True)
