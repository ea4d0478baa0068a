"""Limits on a program's text. They keep every later stage, Python's own too, within its stack."""

#: Levels of one expression; each operator of `a + b + c` is one.
EXPRESSION_DEPTH = 100
#: Levels of indentation.
BLOCK_DEPTH = 40
#: Tests on the way to one statement; each `elif` before it is one.
BRANCH_DEPTH = 200
#: Digits of a number that is written out or computed while compiling.
DIGITS = 500
#: Levels of one expression in the raw form, where each becomes up to three in Python.
RAW_EXPRESSION_DEPTH = 40
#: Levels of statements in the raw form; each `elif` is one.
RAW_STATEMENT_DEPTH = 80
#: Loops inside one another, in statements or in one comprehension.
LOOP_DEPTH = 16
#: Levels of a formula, as written and with its definitions written out.
FORMULA_DEPTH = 100
#: Parts that writing out a file's definitions may add.
INLINED_PARTS = 50_000
