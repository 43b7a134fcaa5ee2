"""XQuery's items and sequences, and the operations on atomic values.

An item is a `Node` or an atomic value. `bool`, `int`, `Decimal`, `float` and `str` stand for xs:boolean, xs:integer,
xs:decimal, xs:double and xs:string, and every other type has a class of its own. A sequence is any `Sequence`.
"""
