"""Steps in station records, and their removal with the help of neighbours. See docs/breaks.md.

`alone` searches one record, and needs only NumPy. `network` adjusts many, and `single` and
`frames` have the public functions.
"""
